using System.Runtime.InteropServices;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Engine.Dependence;

using PairWeights = Dictionary<(int From, int To), double>;

/// <summary>
/// All that the measures need to know about a group, in the steady state or at one time point. A total is kept for each
/// class of members, under its first member, and each member has an equal share of it.
/// </summary>
internal sealed class GroupPoint
{
    private readonly GroupSolution solution;
    private readonly GroupChain chain;
    private readonly Dictionary<int, double[]> stateTotals = [], entryTotals = [], degradedTotals = [];

    // The frequencies or probabilities of changes from one output to another.
    private readonly Dictionary<(int Member, int Event), PairWeights> flows = [];
    private readonly Dictionary<(int Member, int Unit), PairWeights> unitFlows = [];
    private readonly Dictionary<(int Member, TransitionDirection), PairWeights> moves = [];

    public GroupPoint(
        GroupSolution solution, ChainDistribution distribution, RequiredQuantities required, bool[]? isAbsorbing)
    {
        this.solution = solution;
        chain = distribution.Chain;
        Distribution = distribution;
        Limit = distribution.Limit;
        Output = distribution.SumByOutput(solution.Outputs.Count);
        BusyMembers = new double[solution.Model.CrewSizes.Length];
        QueueLengths = new double[BusyMembers.Length + solution.Model.Stocks.Length];
        var p = distribution.Probabilities;
        if ((required & (RequiredQuantities.StateProbabilities | RequiredQuantities.Resources)) != 0)
        {
            SumStates(p);
        }

        if (required.HasFlag(RequiredQuantities.FailureFrequencies))
        {
            SumFlows(p, isAbsorbing);
        }

        foreach (var (source, member, state, rate) in chain.Entries)
        {
            TotalsOf(entryTotals, member, StateCountOf(member))[state] += p[source] * rate;
        }

        foreach (var (state, member, direction, output, weight) in chain.Moves)
        {
            Add(moves, (member, direction), (chain.Outputs[state], output), p[state] * weight);
        }
    }

    public ChainDistribution Distribution { get; }

    public OutputDistribution Output { get; }

    /// <summary>Gives the interventions and derivatives of a group with a schedule, at <see cref="Time"/>.</summary>
    public GroupTimeline? Timeline { get; init; }

    public TimePoint Time { get; init; }

    public Stochastic.Markov.LimitingDistribution? Limit { get; }

    public double[] BusyMembers { get; }

    /// <summary>For the crews, and then for the stocks.</summary>
    public double[] QueueLengths { get; }

    /// <summary>The group as one variable of the MDD. Its transitions say which pairs of values are compared.</summary>
    public StateProbabilities AsVariable => field ??= new(
        Output.Probabilities,
        ListPairs(moves.Where(entry => entry.Key.Item2 == TransitionDirection.Next).Select(entry => entry.Value)),
        ListPairs(moves.Where(entry => entry.Key.Item2 == TransitionDirection.Previous).Select(entry => entry.Value)),
        ListPairs(flows.Values));

    public double StateProbability(int member, int state) => ShareOf(stateTotals, member, state);

    public double EntryRate(int member, int state) => ShareOf(entryTotals, member, state);

    /// <summary>P(the member is below its best value, and the group has this output).</summary>
    public double DegradedProbability(int member, int output) => ShareOf(degradedTotals, member, output);

    /// <summary>The sum of frequency × f(from, to) over the changes of output that a member's clocks cause.</summary>
    public double SumOverFlows(int member, Func<int, int, double> f) =>
        Sum(flows, (First(member), -1), f) / CountAlike(member);

    public double SumOverEventFlows(int eventIndex, Func<int, int, double> f) => Sum(flows, (-1, eventIndex), f);

    public double SumOverUnitFlows(int member, int unit, Func<int, int, double> f) =>
        Sum(unitFlows, (First(member), unit), f) / CountAlike(member);

    public double SumOverMoves(int member, TransitionDirection direction, Func<int, int, double> f) =>
        Sum(moves, (First(member), direction), f) / CountAlike(member);

    private static WeightedTransition[] ListPairs(IEnumerable<PairWeights> all) =>
        [.. all.SelectMany(pairs => pairs)
            .Select(pair => new WeightedTransition(pair.Key.From, pair.Key.To, pair.Value))];

    private static double Sum<TKey>(Dictionary<TKey, PairWeights> all, TKey key, Func<int, int, double> f)
        where TKey : notnull =>
            all.GetValueOrDefault(key)?.Sum(pair => pair.Value * f(pair.Key.From, pair.Key.To)) ?? 0;

    private static void Add<TKey>(Dictionary<TKey, PairWeights> all, TKey key, (int, int) pair, double weight)
        where TKey : notnull
    {
        var pairs = CollectionsMarshal.GetValueRefOrAddDefault(all, key, out _) ??= [];
        CollectionsMarshal.GetValueRefOrAddDefault(pairs, pair, out _) += weight;
    }

    private static double[] TotalsOf(Dictionary<int, double[]> all, int member, int length) =>
        CollectionsMarshal.GetValueRefOrAddDefault(all, member, out _) ??= new double[length];

    private int First(int member) => solution.Lumping.ClassOf[member][0];

    private int CountAlike(int member) => solution.Lumping.ClassOf[member].Length;

    private int StateCountOf(int member) => solution.Model.Members[member].Type.States.Length;

    private double ShareOf(Dictionary<int, double[]> all, int member, int index) =>
        (all.GetValueOrDefault(First(member))?[index] ?? 0) / CountAlike(member);

    private void SumStates(double[] p)
    {
        var members = solution.Model.Members;
        double[][] byState = [.. members.Select((_, i) => TotalsOf(stateTotals, First(i), StateCountOf(i)))];
        double[][] degraded = [.. members.Select((_, i) => TotalsOf(degradedTotals, First(i), solution.Outputs.Count))];
        var cells = new int[solution.Model.CellCount];
        for (var state = 0; state < p.Length; state++)
        {
            chain.Read(state, cells);
            for (var member = 0; member < members.Length; member++)
            {
                var type = members[member].Type;
                byState[member][cells[member]] += p[state];
                degraded[member][chain.Outputs[state]] +=
                    type.Rank[cells[member]] < type.Values.Length - 1 ? p[state] : 0;
                if (chain.Queues.AwaitedResource(cells, member) is >= 0 and var resource)
                {
                    QueueLengths[resource] += p[state];
                }
                else if (chain.Queues.HeldCrew(cells, member) is >= 0 and var crew)
                {
                    BusyMembers[crew] += p[state];
                }
            }
        }
    }

    private void SumFlows(double[] p, bool[]? isAbsorbing)
    {
        for (var state = 0; state < p.Length; state++)
        {
            var from = chain.Outputs[state];
            var end = isAbsorbing?[from] == true ? 0 : chain.FirstTransition[state + 1];
            for (var i = chain.FirstTransition[state]; i < end; i++)
            {
                var to = chain.Outputs[chain.Targets[i]];
                if (to == from)
                {
                    continue;
                }

                var (owner, _, label) = chain.Kinds[chain.KindIndices[i]];
                var frequency = p[state] * chain.Rates[chain.KindIndices[i]];
                Add(flows, (owner.Member, owner.Event), (from, to), frequency);
                foreach (var unit in solution.Units?.FailuresOf(label) ?? [])
                {
                    Add(unitFlows, unit, (from, to), frequency);
                }
            }
        }
    }
}
