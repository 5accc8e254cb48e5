namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// The configurations within one instant at which a random draw is due. Paths that meet are merged, and loops that are
/// left with probability 1 are summed exactly.
/// </summary>
internal sealed class VanishingStates(QuantityTable quantities)
{
    /// <summary>The source of what happens before the first vanishing state. It is visited once.</summary>
    public const int Start = -1;

    private readonly SequenceIndex configurations = new();

    // For each vanishing state, the id of the probability of moving there from each source.
    private readonly List<Dictionary<int, int>> inflows = [];
    private int[] visits = [];

    public int Count => configurations.Count;

    public int[] this[int index] => configurations[index];

    public void Clear()
    {
        configurations.Clear();
        inflows.Clear();
    }

    public void AddTransition(int source, int[] cells, int probability)
    {
        var index = configurations.GetOrAdd(cells);
        if (index == inflows.Count)
        {
            inflows.Add([]);
        }

        Accumulate(inflows[index], source, probability);
    }

    /// <summary>The id of the expected number of visits, after <see cref="SolveVisits"/>.</summary>
    public int VisitsOf(int source) => source == Start ? QuantityTable.One : visits[source];

    /// <summary>Solves v(j) = Σ v(i) p(i, j). Returns a state that is never left, or −1 if there is none.</summary>
    public int SolveVisits()
    {
        visits = new int[Count];
        for (var state = 0; state < Count; state++)
        {
            // Earlier states are substituted in ascending order. Each of them depends only on later ones.
            var row = inflows[state];
            while (row.Keys.Where(source => source != Start).DefaultIfEmpty(state).Min() is var first && first < state)
            {
                row.Remove(first, out var factor);
                foreach (var (source, probability) in inflows[first])
                {
                    Accumulate(row, source, quantities.Multiply(probability, factor));
                }
            }

            if (row.Remove(state, out var loop))
            {
                var exit = QuantityMath.One - quantities[loop];
                if (exit.Value.IsZero)
                {
                    return state;
                }

                inflows[state] =
                    row.ToDictionary(each => each.Key, each => quantities.IdOf(quantities[each.Value] / exit));
            }
        }

        for (var state = Count - 1; state >= 0; state--)
        {
            foreach (var (source, probability) in inflows[state])
            {
                visits[state] = quantities.Add(visits[state], quantities.Multiply(VisitsOf(source), probability));
            }
        }

        return -1;
    }

    private void Accumulate(Dictionary<int, int> row, int source, int probability) =>
        row[source] = quantities.Add(row.GetValueOrDefault(source, QuantityTable.Zero), probability);
}
