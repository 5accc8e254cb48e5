using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Sensitivities;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>One moment of an <see cref="ExactSolution"/>, in the terms in which measures are defined.</summary>
internal sealed class ExactSystemQuantities(ExactSolution solution, int moment, MemoryLease memory) : SystemQuantities(solution.Scope)
{
    private readonly SystemMdd diagram = solution.Diagram;
    private readonly Dictionary<long, double>?[] jumpFrequencies = new Dictionary<long, double>?[solution.Diagram.ComponentCount];

    /// <summary>∂q(j)/∂θ at this moment, if the scope asks for a sensitivity.</summary>
    public ParameterDerivatives? Slopes { get; init; }

    public override double Mean => Law.Select((probability, rank) => probability * diagram.Values[rank].ToDouble()).Sum();

    private double[] Law => solution.OutputDistribution[moment];

    // For each rank, the probability of the values below it, and of the rest; each is summed from its own end.
    private double[] Below => field ??= CumulativeSums.Compute([0, .. Law]);

    private double[] NotBelow => field ??= [.. Enumerable.Reverse(CumulativeSums.Compute([0, .. Enumerable.Reverse(Law)]))];

    private double[]?[] LevelExcess => field ??= new double[]?[Query.Levels.Length];

    private double[] MeanExcesses => field ??= Excesses(solution.MeanIncrements[moment][0]);

    private JointImportance Joint => field ??= new JointImportance(solution, moment, memory);

    public override double Probability(int point) =>
        Array.BinarySearch(diagram.Values, Query.ProbabilityLevels[point]) is >= 0 and var rank ? Law[rank] : 0;

    public override double Availability(int level) => Side(NotBelow, Below, solution.LevelRanks[level]);

    public override double Unavailability(int level) => Side(Below, NotBelow, solution.LevelRanks[level]);

    public override double StateProbability(int component, int state) => solution.ComponentStates[moment][component].Probability[state];

    public override double EntryRate(int component, int state) => solution.ComponentStates[moment][component].EntryFrequency?[state] ?? 0;

    public override double ConditionalAvailability(int component, int state, int level) =>
        Math.Min(1, solution.ConditionalAvailability[moment][level][Slot(component, state)]);

    public override double ConditionalUnavailability(int component, int state, int level) =>
        Math.Min(1, solution.ConditionalUnavailability[moment][level][Slot(component, state)]);

    public override double ConditionalMean(int component, int state) => solution.ConditionalMean[moment][0][Slot(component, state)];

    public override double AvailabilityGain(int component, int state, int versus, int level) =>
        diagram.SumIncrements(solution.AvailabilityIncrements[moment][level], component, Rank(component, versus), Rank(component, state));

    public override double AvailabilityExcess(int component, int state, int level) =>
        (LevelExcess[level] ??= Excesses(solution.AvailabilityIncrements[moment][level]))[Slot(component, state)];

    public override double MeanExcess(int component, int state) => MeanExcesses[Slot(component, state)];

    public override double ChangeProbability(int component, TransitionDirection direction) => OverMoves(component, direction, bySize: false);

    public override double ExpectedAbsoluteChange(int component, TransitionDirection direction) => OverMoves(component, direction, bySize: true);

    public override double Sensitivity(int parameter, Func<int, int, double> excess) => Slopes!.ApplyChainRule(parameter, excess);

    public override int[]? ClosedClassOf(int component, int state) => EmbeddedDtmc.StatesInSameClosedClass(Query.TypeOf(component), state);

    public override double ExceedanceProbability(int component, int state, int versus) =>
        solution.Comparisons.ProbabilityOfExceeding(moment, component, Rank(component, state), Rank(component, versus));

    public override double TransitionFailureFrequency(int component, int from, int to, int level)
    {
        var frequencies = jumpFrequencies[component] ??= ByPair(solution.ComponentStates[moment][component].TransitionFrequencies);
        if (!frequencies.TryGetValue(KeyIndex.Pack(from, to), out var frequency))
        {
            return 0;
        }

        // A frequency may be infinite at an instant; it still counts for nothing where the jump cannot fail the system.
        var critical = solution.Comparisons.ProbabilityOfCrossing(moment, component, Rank(component, from), Rank(component, to), level);
        return critical == 0 ? 0 : frequency * critical;
    }

    public override double MixedDifference(int contrast) => Joint.Compute(Query.Contrasts[contrast]);

    // The larger side follows from the smaller to the last bit, which its own long sum would not reach.
    private static double Side(double[] side, double[] other, int rank) => other[rank] < 0.25 ? 1 - other[rank] : side[rank];

    private static Dictionary<long, double> ByPair(WeightedTransition[] jumps)
    {
        var sums = new Dictionary<long, double>(jumps.Length);
        foreach (var (from, to, frequency) in jumps)
        {
            sums[KeyIndex.Pack(from, to)] = sums.GetValueOrDefault(KeyIndex.Pack(from, to)) + frequency;
        }

        return sums;
    }

    private int Rank(int component, int state) => Query.TypeOf(component).Rank[state];

    private int Slot(int component, int state) => diagram.FirstSlot[component] + Rank(component, state);

    private double OverMoves(int component, TransitionDirection direction, bool bySize)
    {
        var (occupancy, comparisons, sum) = (solution.ComponentStates[moment][component], solution.Comparisons, 0.0);
        foreach (var move in direction == TransitionDirection.Next ? occupancy.NextState : occupancy.PreviousState)
        {
            var (from, to) = (Rank(component, move.From), Rank(component, move.To));
            sum += move.Weight * (bySize
                ? comparisons.MeanAbsoluteChange(moment, component, from, to)
                : comparisons.ProbabilityOfChange(moment, component, from, to));
        }

        return sum;
    }

    // E(j) − E = Σ over steps below j of the step × P(below it) − Σ over steps above j of the step × P(above it).
    private double[] Excesses(double[] steps)
    {
        var (weights, excess) = (solution.SlotProbabilities[moment], new double[steps.Length]);
        for (var component = 0; component < diagram.ComponentCount; component++)
        {
            var (first, last) = (diagram.FirstSlot[component], diagram.FirstSlot[component + 1] - 1);
            var (below, above, loss) = (0.0, 0.0, 0.0);
            for (var slot = first + 1; slot <= last; slot++)
            {
                below += weights[slot - 1];
                excess[slot] = excess[slot - 1] + steps[slot] * below;
            }

            for (var slot = last; slot > first; slot--)
            {
                above += weights[slot];
                loss += steps[slot] * above;
                excess[slot - 1] -= loss;
            }
        }

        return excess;
    }
}
