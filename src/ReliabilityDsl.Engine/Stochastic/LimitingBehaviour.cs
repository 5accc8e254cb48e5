namespace ReliabilityDsl.Engine.Stochastic;

/// <summary>Classifies how a component behaves after a long time, from the graph of its transitions.</summary>
internal static class LimitingBehaviour
{
    /// <summary>
    /// Whether its value can keep changing with fixed sojourn times only. Its state probabilities are then periodic in
    /// time and have no limit, and its steady state is only a time average.
    /// </summary>
    public static bool IsPeriodic(ComponentType type)
    {
        var hasFixedTime = type is ComponentType.LifeCycle cycle
            ? Array.Exists(cycle.SojournTimes, time => time.IsFixed)
            : Array.Exists(type.Transitions, transition => transition.Time.IsFixed);
        return hasFixedTime && ChangesAfterFixedTimesOnly(type);
    }

    /// <summary>Whether a non-repairable component ends with the value 0, whatever path it takes.</summary>
    public static bool EndsFailed(ComponentType type)
    {
        var canFail = Array.ConvertAll(type.States, state => state.Value.IsZero);
        MarkPredecessors(canFail, ListPossibleTransitions(type));
        return type.Values[0].IsZero && Array.TrueForAll(canFail, value => value);
    }

    private static bool ChangesAfterFixedTimesOnly(ComponentType type)
    {
        var transitions = ListPossibleTransitions(type);
        var isAperiodic = new bool[type.States.Length];
        Array.Fill(isAperiodic, true);
        foreach (var exits in transitions.GroupBy(transition => transition.From))
        {
            isAperiodic[exits.Key] = exits.Any(exit => !exit.Time.IsFixed);
        }

        MarkPredecessors(isAperiodic, transitions);
        return Array.Exists(transitions, exit => !isAperiodic[exit.From] && type.Rank[exit.From] != type.Rank[exit.To]);
    }

    // A branch with probability 0 never occurs. Nor does a transition that always loses to a competing one.
    private static Transition[] ListPossibleTransitions(ComponentType type) =>
    [
        .. from transition in type.Transitions
           group transition by transition.From into exits
           let latest = exits.Min(exit => exit.Time.Numeric.Support.Max)
           from exit in exits
           where exit.Probability is { } probability ? !probability.Value.IsZero : CanOccurBy(exit.Time, latest)
           select exit,
    ];

    private static bool CanOccurBy(Distribution time, double latest) =>
        time.IsFixed ? time.Numeric.Support.Min <= latest : time.Numeric.Support.Min < latest;

    // Marks every state from which a marked state can be reached.
    private static void MarkPredecessors(bool[] isMarked, Transition[] transitions)
    {
        var predecessors = transitions.ToLookup(transition => transition.To, transition => transition.From);
        var pending = new Stack<int>(Enumerable.Range(0, isMarked.Length).Where(state => isMarked[state]));
        while (pending.TryPop(out var state))
        {
            foreach (var predecessor in predecessors[state].Where(predecessor => !isMarked[predecessor]))
            {
                isMarked[predecessor] = true;
                pending.Push(predecessor);
            }
        }
    }
}
