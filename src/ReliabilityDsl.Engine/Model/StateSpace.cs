namespace ReliabilityDsl.Engine;

/// <summary>
/// The states of one variable of the structure function, with their physical values. It has no times and no
/// probabilities: those belong to the stochastic process that drives the variable. Gate graphs and MDDs depend only on
/// state spaces, so they stay valid when the processes change, or when several components share one process.
/// </summary>
internal sealed class StateSpace
{
    private const int MaxInternedStates = 32;

    // A direct-mapped cache. A state space is immutable, so threads need no lock.
    private static readonly StateSpace?[] Recent = new StateSpace?[61];

    public StateSpace(State[] states)
    {
        States = states;
        var values = Array.ConvertAll(states, state => state.Value);
        Array.Sort(values);
        var distinct = 1;
        for (var i = 1; i < values.Length; i++)
        {
            if (values[i] != values[distinct - 1])
            {
                values[distinct++] = values[i];
            }
        }

        Values = values[..distinct];
        Rank = Array.ConvertAll(states, state => Array.BinarySearch(Values, state.Value));
        WorstState = Array.IndexOf(Rank, 0);
        BestState = Array.IndexOf(Rank, distinct - 1);
    }

    public State[] States { get; }

    /// <summary>The distinct physical values in ascending order. The structure function sees only these.</summary>
    public Rational[] Values { get; }

    /// <summary>For each state, the index of its value in <see cref="Values"/>.</summary>
    public int[] Rank { get; }

    /// <summary>The subcomponents that work in any state. The set must not be changed.</summary>
    public HashSet<string> Subcomponents => field ??= [.. States.SelectMany(state => state.WorkingSubcomponents)];

    /// <summary>The first state with the highest value.</summary>
    public int BestState { get; }

    /// <summary>The first state with the lowest value.</summary>
    public int WorstState { get; }

    /// <summary>
    /// Returns a recent instance with equal states if there is one. Components that differ only in their times then
    /// share their states, which saves time and memory. No result may depend on whether they do.
    /// </summary>
    public static StateSpace Intern(State[] states)
    {
        if (states.Length > MaxInternedStates)
        {
            return new StateSpace(states);
        }

        var hash = 0u;
        foreach (var state in states)
        {
            hash = 31 * hash + (uint)(state.Value.GetHashCode() + state.Name.Length);
        }

        ref var entry = ref Recent[hash % Recent.Length];
        return entry is { } recent && recent.HasStates(states) ? recent : entry = new StateSpace(states);
    }

    /// <summary>Each pair of states in which the first has the higher value.</summary>
    public IEnumerable<(int State, int Versus)> DescendingStatePairs() =>
        from state in Enumerable.Range(0, States.Length)
        from versus in Enumerable.Range(0, States.Length)
        where Rank[state] > Rank[versus]
        select (state, versus);

    public bool HasStates(State[] states)
    {
        var areEqual = states.Length == States.Length;
        for (var i = 0; areEqual && i < states.Length; i++)
        {
            areEqual = states[i].Name == States[i].Name
                && states[i].Value == States[i].Value
                && states[i].WorkingSubcomponents.AsSpan().SequenceEqual(States[i].WorkingSubcomponents);
        }

        return areEqual;
    }
}
