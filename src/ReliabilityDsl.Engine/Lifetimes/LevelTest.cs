using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.Lifetimes;

/// <summary>Whether φ reaches one level, for one vector of states after another.</summary>
internal sealed class LevelTest(SystemDiagram diagram, Rational level)
{
    private readonly int threshold = diagram.Threshold(level);

    public SystemDiagram Diagram => diagram;

    /// <summary>For each component, the rank of its value, which the caller sets; then room for the modules.</summary>
    public int[] Ranks { get; } = new int[diagram.Root + 1];

    /// <summary>The process that follows a component until it enters a state that fails this test, and stays there.</summary>
    public static ComponentKind Stopped(ComponentKind kind, Func<int, bool> holds) =>
        new ComponentKind.Process(kind.States, Array.FindAll(kind.Transitions, transition => holds(transition.From)), kind.Start);

    public bool Holds() => diagram.Evaluate(Ranks) >= threshold;

    /// <summary>
    /// If a monotone φ reaches the level just when each component reaches a value of its own: the components, each stopped below that
    /// value. The system has then never failed just if it is up now. Otherwise null.
    /// </summary>
    public ComponentKind[]? InSeries(ComponentKind[] kinds)
    {
        var least = new int[kinds.Length];
        Array.ConvertAll(kinds, kind => kind.Values.Length - 1).CopyTo(Ranks, 0);
        for (var component = 0; component < kinds.Length; component++)
        {
            var best = Ranks[component];
            for (Ranks[component] = 0; Ranks[component] < best && !Holds();)
            {
                Ranks[component]++;
            }

            (least[component], Ranks[component]) = (Ranks[component], best);
        }

        least.CopyTo(Ranks, 0);
        if (!Holds())
        {
            return null;
        }

        var stopped = new Dictionary<(ComponentKind, int), ComponentKind>();
        return [.. kinds.Zip(least, (kind, rank) => stopped.TryGetValue((kind, rank), out var known)
            ? known
            : stopped[(kind, rank)] = Stopped(kind, state => rank > 0 && kind.Rank[state] >= rank))];
    }
}
