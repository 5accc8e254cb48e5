namespace ReliabilityDsl.Engine.Lifetimes;

/// <summary>Components that stop once they have failed the system, which turns "never down so far" into "up now".</summary>
internal static class StoppedProcesses
{
    /// <summary>The process that follows a component until it leaves these states, and then stays where it is.</summary>
    public static ComponentType Outside(ComponentType kind, Func<int, bool> states) =>
        new ComponentType.SemiMarkov(kind.States, Array.FindAll(kind.Transitions, transition => states(transition.From)), kind.InitialDistribution);

    /// <summary>
    /// If a monotone φ reaches the level just when each component reaches a value of its own: the components, each stopped below that
    /// value. The system has then never failed just if it is up now. Otherwise null.
    /// </summary>
    public static ComponentType[]? InSeries(LevelPredicate check, ComponentType[] kinds)
    {
        var (ranks, least) = (check.Ranks, new int[kinds.Length]);
        Array.ConvertAll(kinds, kind => kind.Values.Length - 1).CopyTo(ranks, 0);
        for (var component = 0; component < kinds.Length; component++)
        {
            var best = ranks[component];
            for (ranks[component] = 0; ranks[component] < best && !check.Holds();)
            {
                ranks[component]++;
            }

            (least[component], ranks[component]) = (ranks[component], best);
        }

        least.CopyTo(ranks, 0);
        if (!check.Holds())
        {
            return null;
        }

        var stopped = new Dictionary<(ComponentType, int), ComponentType>();
        return [.. kinds.Zip(least, (kind, rank) => stopped.TryGetValue((kind, rank), out var known)
            ? known
            : stopped[(kind, rank)] = Outside(kind, state => rank > 0 && kind.Rank[state] >= rank))];
    }
}
