using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Exact;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>Importance with all states of every component equally likely: shares of the state vectors.</summary>
internal sealed class StructuralImportance(SystemMdd system, ResolvedQuery scope, int[] threshold, CoherenceAnalysis coherence, MemoryLease memory)
{
    // With no more vectors than this, the rounding of a share is far below one vector, so the nearest count is the true one.
    private const double MostCounted = 1L << 36;

    private readonly double vectors = scope.System.Components.Where((_, component) => system.IsInput[component])
        .Aggregate(1.0, (product, component) => product * component.Type.States.Length);

    private double[] Weights => field ??= UniformWeights();

    private double[][] Steps => field ??= new MddEvaluator(system, 1, _ => Weights, memory)
        .Increments(threshold.Length, (level, rank) => rank == threshold[level] ? 1 : 0)[0];

    // Every falling pair of each component that may come first in a row.
    private SystemProductMdd Walk => field ??= WalkOf(
        scope.Requested.JointMembers is { } members ? [members[0], .. Asks(MeasureKeys.Versus) ? scope.Components : []]
        : Asks(MeasureKeys.Contrast) ? [.. Enumerable.Range(0, system.ComponentCount)]
        : [.. scope.Components]);

    private double[][] Crossings => field ??= new MddEvaluator(system, 1, _ => Weights, memory)
        .PairExpectations(Walk, threshold.Length, (level, first, second) => first >= threshold[level] && second < threshold[level] ? 1 : 0)[0];

    private MixedDifferences Differences => field ??= new MixedDifferences(system, scope, Weights, Arrivals, memory);

    /// <summary>The share as a fraction, where the state vectors are few enough for that to be certain.</summary>
    public Rational? ToExactFraction(double share) =>
        vectors <= MostCounted ? new Rational((long)Math.Round(share * vectors), (long)vectors) : null;

    /// <summary>Q(lower) − Q(upper), for two ranks.</summary>
    public double Gain(int component, int upper, int lower, int level) => system.SumIncrements(Steps[level], component, lower, upper);

    /// <summary>P(φ(upper) ≥ m > φ(lower)).</summary>
    public double CrossingProbability(int component, int upper, int lower, int level) =>
        coherence.IsMonotone ? Gain(component, upper, lower, level) : Crossings[level][PairSlot(component, upper, lower)];

    /// <inheritdoc cref="StructureQuantities.UniformJoint"/>
    public double Joint(JointContrast contrast, int level, bool stepwise)
    {
        var (first, rank) = (contrast.Members[0], scope.TypeOf(contrast.Members[0]).Rank);
        var (upper, lower) = (rank[contrast.States[0]], rank[contrast.Versus[0]]);
        double Lift(double[][] arrivals) => stepwise
            ? Enumerable.Range(lower, upper - lower).Sum(from => arrivals[level][PairSlot(first, from + 1, from)])
            : arrivals[level][PairSlot(first, upper, lower)];
        return Differences.Compute(contrast, free: 0, Lift).Sum;
    }

    private static (int, int)[] FallingPairs(int ranks) =>
        [.. from upper in Enumerable.Range(0, ranks) from lower in Enumerable.Range(0, upper) select (upper, lower)];

    private bool Asks(MeasureKeys keys) => Array.Exists(scope.Requested.Measures, measure => measure.HasAnyKey(keys));

    private int PairSlot(int component, int upper, int lower) => Walk.FirstSlot[component] + upper * (upper - 1) / 2 + lower;

    private SystemProductMdd WalkOf(HashSet<int> asked)
    {
        var pairs = new (int, int)[system.ComponentCount][];
        for (var component = 0; component < pairs.Length; component++)
        {
            var ranks = asked.Contains(component) ? system.ValuesOf(component).Length : 0;
            memory.ReserveBytes(4L * ranks * ranks);
            pairs[component] = FallingPairs(ranks);
        }

        return new SystemProductMdd(system, pairs, memory);
    }

    // By scenario, level and pair slot: P(φ(upper) = m > φ(lower)).
    private double[][][] Arrivals(MddEvaluator held) =>
        held.PairExpectations(Walk, threshold.Length, (level, first, second) => second < first && system.Values[first] == scope.Levels[level] ? 1 : 0);

    private double[] UniformWeights()
    {
        var weights = memory.Allocate<double>(system.ComponentSlotCount);
        for (var component = 0; component < system.ComponentCount; component++)
        {
            var ranks = scope.TypeOf(component).Rank;
            Array.ForEach(ranks, rank => weights[system.FirstSlot[component] + rank] += 1.0 / ranks.Length);
        }

        return weights;
    }
}
