using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Dynamics;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Sensitivities;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>One moment of an <see cref="ExactSolution"/>, in the terms in which measures are defined.</summary>
internal sealed class ExactView(ExactSolution solution, int moment, Allowance memory) : SystemView(solution.Scope)
{
    private readonly SystemDiagram diagram = solution.Diagram;
    private readonly Dictionary<long, double>?[] jumpFrequencies = new Dictionary<long, double>?[solution.Diagram.ComponentCount];

    /// <summary>∂q(j)/∂θ at this moment, if the scope asks for a sensitivity.</summary>
    public ParameterSlopes? Slopes { get; init; }

    public override double Mean => Law.Select((probability, rank) => probability * diagram.Values[rank].ToDouble()).Sum();

    private double[] Law => solution.Law[moment];

    // For each rank, the probability of the values below it, and of the rest; each is summed from its own end.
    private double[] Below => field ??= Running.Sums([0, .. Law]);

    private double[] NotBelow => field ??= [.. Enumerable.Reverse(Running.Sums([0, .. Enumerable.Reverse(Law)]))];

    private double[]?[] LevelExcess => field ??= new double[]?[Scope.Levels.Length];

    private double[] MeanExcesses => field ??= Excesses(solution.MeanSteps[moment][0]);

    private JointEffects Joint => field ??= new JointEffects(solution, moment, memory);

    public override double Probability(int point) =>
        Array.BinarySearch(diagram.Values, Scope.Points[point]) is >= 0 and var rank ? Law[rank] : 0;

    public override double Availability(int level) => Side(NotBelow, Below, solution.Threshold[level]);

    public override double Unavailability(int level) => Side(Below, NotBelow, solution.Threshold[level]);

    public override double StateProbability(int component, int state) => solution.Moments[moment][component].Probability[state];

    public override double EntryRate(int component, int state) => solution.Moments[moment][component].EntryRate?[state] ?? 0;

    public override double ConditionalAvailability(int component, int state, int level) =>
        Math.Min(1, solution.Available[moment][level][Slot(component, state)]);

    public override double ConditionalUnavailability(int component, int state, int level) =>
        Math.Min(1, solution.Unavailable[moment][level][Slot(component, state)]);

    public override double ConditionalMean(int component, int state) => solution.Mean[moment][0][Slot(component, state)];

    public override double AvailabilityGain(int component, int state, int versus, int level) =>
        diagram.Rise(solution.LevelSteps[moment][level], component, Rank(component, versus), Rank(component, state));

    public override double AvailabilityExcess(int component, int state, int level) =>
        (LevelExcess[level] ??= Excesses(solution.LevelSteps[moment][level]))[Slot(component, state)];

    public override double MeanExcess(int component, int state) => MeanExcesses[Slot(component, state)];

    public override double Change(int component, Direction direction) => OverMoves(component, direction, bySize: false);

    public override double Effect(int component, Direction direction) => OverMoves(component, direction, bySize: true);

    public override double Sensitivity(int parameter, Func<int, int, double> excess) => Slopes!.Weigh(parameter, excess);

    public override int[]? ClosedClassOf(int component, int state) => EmbeddedChain.ClosedClassOf(Scope.KindOf(component), state);

    public override double Exceeds(int component, int state, int versus) =>
        solution.Comparisons.Exceeds(moment, component, Rank(component, state), Rank(component, versus));

    public override double JumpFailureFrequency(int component, int from, int to, int level)
    {
        var frequencies = jumpFrequencies[component] ??= ByPair(solution.Moments[moment][component].Jumps);
        if (!frequencies.TryGetValue(KeyIndex.Pack(from, to), out var frequency))
        {
            return 0;
        }

        // A frequency may be infinite at an instant; it still counts for nothing where the jump cannot fail the system.
        var critical = solution.Comparisons.Crosses(moment, component, Rank(component, from), Rank(component, to), level);
        return critical == 0 ? 0 : frequency * critical;
    }

    public override double MixedDifference(int contrast) => Joint.Of(Scope.Contrasts[contrast]);

    // The larger side follows from the smaller to the last bit, which its own long sum would not reach.
    private static double Side(double[] side, double[] other, int rank) => other[rank] < 0.25 ? 1 - other[rank] : side[rank];

    private static Dictionary<long, double> ByPair(Move[] jumps)
    {
        var sums = new Dictionary<long, double>(jumps.Length);
        foreach (var (from, to, frequency) in jumps)
        {
            sums[KeyIndex.Pack(from, to)] = sums.GetValueOrDefault(KeyIndex.Pack(from, to)) + frequency;
        }

        return sums;
    }

    private int Rank(int component, int state) => Scope.KindOf(component).Rank[state];

    private int Slot(int component, int state) => diagram.FirstSlot[component] + Rank(component, state);

    private double OverMoves(int component, Direction direction, bool bySize)
    {
        var (occupancy, comparisons, sum) = (solution.Moments[moment][component], solution.Comparisons, 0.0);
        foreach (var move in direction == Direction.Next ? occupancy.Next : occupancy.Previous)
        {
            var (from, to) = (Rank(component, move.From), Rank(component, move.To));
            sum += move.Weight * (bySize
                ? comparisons.Distance(moment, component, from, to)
                : comparisons.Differs(moment, component, from, to));
        }

        return sum;
    }

    // E(j) − E = Σ over steps below j of the step × P(below it) − Σ over steps above j of the step × P(above it).
    private double[] Excesses(double[] steps)
    {
        var (weights, excess) = (solution.Weights[moment], new double[steps.Length]);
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
