namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// The sparse stage of <see cref="GthElimination"/>. It eliminates the state with the smallest Markowitz cost (inflows
/// times outflows), for as long as that is cheaper than a dense step.
/// </summary>
internal sealed class SparseElimination
{
    // One sparse update costs about as much as this many dense ones. Both values were chosen by experience.
    private const int SparseUpdateCost = 150, MaxStepCost = 4_000_000;

    // The entry of an eliminated state is null.
    private readonly Dictionary<int, double>?[] outflows;
    private readonly HashSet<int>[] predecessors;

    public SparseElimination(int stateCount, List<WeightedTransition> transitions)
    {
        outflows = new Dictionary<int, double>?[stateCount];
        predecessors = new HashSet<int>[stateCount];
        for (var state = 0; state < stateCount; state++)
        {
            outflows[state] = [];
            predecessors[state] = [];
        }

        foreach (var (from, to, weight) in transitions)
        {
            AddTransition(from, to, weight);
        }
    }

    /// <summary>Returns the eliminations in their order, and the states and transitions that remain.</summary>
    public (List<Step> Steps, int[] States, List<WeightedTransition> Transitions) Run()
    {
        var states = Enumerable.Range(0, outflows.Length);
        var queue = new PriorityQueue<int, long>(states.Select(state => (state, MarkowitzCost(state))));
        var steps = new List<Step>();
        long remainingCount = outflows.Length;
        while (remainingCount > 1 && queue.TryDequeue(out var state, out var cost))
        {
            // A state is queued again whenever its cost changes, so the queue also has outdated entries.
            if (outflows[state] is not { } targets || cost != MarkowitzCost(state))
            {
                continue;
            }

            if (cost * SparseUpdateCost > Math.Min(remainingCount * remainingCount, MaxStepCost))
            {
                break;
            }

            steps.Add(Eliminate(state, targets));
            remainingCount--;
            foreach (var neighbor in targets.Keys.Concat(predecessors[state]))
            {
                predecessors[neighbor].Remove(state);
                queue.Enqueue(neighbor, MarkowitzCost(neighbor));
            }
        }

        int[] remaining = [.. states.Where(state => outflows[state] is not null)];
        var transitions = remaining.SelectMany(from =>
            outflows[from]!.Select(outflow => new WeightedTransition(from, outflow.Key, outflow.Value)));
        return (steps, remaining, [.. transitions]);
    }

    private Step Eliminate(int state, Dictionary<int, double> targets)
    {
        var inflows = predecessors[state].Select(from => new WeightedTransition(from, state, outflows[from]![state]));
        var step = new Step(state, [.. inflows], targets.Values.Sum());
        outflows[state] = null;
        foreach (var (from, _, inflow) in step.Inflows)
        {
            outflows[from]!.Remove(state);
            foreach (var (to, outflow) in targets)
            {
                AddTransition(from, to, outflow == 0 ? 0 : inflow * (outflow / step.Outflow));
            }
        }

        return step;
    }

    private long MarkowitzCost(int state) => (long)outflows[state]!.Count * predecessors[state].Count;

    private void AddTransition(int from, int to, double weight)
    {
        if (from != to)
        {
            outflows[from]![to] = outflows[from]!.GetValueOrDefault(to) + weight;
            predecessors[to].Add(from);
        }
    }

    /// <summary>An eliminated state, with the flows that determine its entry in the back substitution.</summary>
    internal sealed record Step(int State, WeightedTransition[] Inflows, double Outflow);
}
