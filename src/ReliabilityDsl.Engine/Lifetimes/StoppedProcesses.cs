namespace ReliabilityDsl.Engine.Lifetimes;

/// <summary>
/// Makes the failed states of components absorbing. The original system has not failed up to time t exactly when the
/// stopped system works at t, so a reliability can be computed as an availability.
/// </summary>
internal static class StoppedProcesses
{
    /// <summary>Returns the same process, but with every state absorbing for which the predicate is false.</summary>
    public static ComponentType StopOutside(ComponentType type, Func<int, bool> isUp) => new ComponentType.SemiMarkov(
        type.States, Array.FindAll(type.Transitions, transition => isUp(transition.From)), type.InitialDistribution);

    /// <summary>
    /// Checks whether a monotone φ is a series system at this level: it works exactly when each component is at or
    /// above its own minimum value. Returns the components, each stopped below that value, or null if φ is not.
    /// </summary>
    public static ComponentType[]? TryStopInSeries(LevelPredicate isUp, ComponentType[] types) =>
        TryFindSeriesRanks(isUp, types) is { } minRanks ? StopBelow(types, minRanks) : null;

    /// <summary>
    /// Returns the rank of that minimum value for each component, or null if φ is not a series system.
    /// </summary>
    public static int[]? TryFindSeriesRanks(LevelPredicate isUp, ComponentType[] types)
    {
        var minRanks = FindMinRanks(isUp, types);
        minRanks.CopyTo(isUp.Ranks, 0);
        return isUp.IsSatisfied() ? minRanks : null;
    }

    /// <summary>Returns the components, each stopped below its rank.</summary>
    public static ComponentType[] StopBelow(ComponentType[] types, int[] minRanks)
    {
        // Equal components share one instance, so that they are solved once.
        var stopped = new Dictionary<(ComponentType, int), ComponentType>();
        ComponentType Stop(ComponentType type, int minRank) => stopped.TryGetValue((type, minRank), out var known)
            ? known
            : stopped[(type, minRank)] = StopOutside(type, state => minRank > 0 && type.Rank[state] >= minRank);
        return [.. types.Zip(minRanks, Stop)];
    }

    // Returns the lowest rank that each component may have while all other components are at their best.
    private static int[] FindMinRanks(LevelPredicate isUp, ComponentType[] types)
    {
        var ranks = isUp.Ranks;
        var minRanks = new int[types.Length];
        Array.ConvertAll(types, type => type.Values.Length - 1).CopyTo(ranks, 0);
        for (var component = 0; component < types.Length; component++)
        {
            var best = ranks[component];
            ranks[component] = 0;
            while (ranks[component] < best && !isUp.IsSatisfied())
            {
                ranks[component]++;
            }

            minRanks[component] = ranks[component];
            ranks[component] = best;
        }

        return minRanks;
    }
}
