using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Exact;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>
/// Computes importance measures with equal probabilities for all states of each component. A probability is then a
/// fraction of the state vectors. The parameters <c>upper</c> and <c>lower</c> are ranks of a component, and
/// <c>level</c> is the index of a level m in the query.
/// </summary>
internal sealed class StructuralImportance(
    SystemMdd system, ResolvedQuery query, int[] thresholdRanks, CoherenceAnalysis coherence, MemoryLease memory)
{
    // Up to this many state vectors, the rounding error is far below the weight of one vector. The nearest count of
    // vectors is then the exact one.
    private const double MaxVectorsForExactFraction = 1L << 36;

    private readonly double stateVectorCount = query.System.Components
        .Where((_, component) => system.IsInput[component])
        .Aggregate(1.0, (product, component) => product * component.Type.States.Length);

    private double[] UniformProbabilities => field ??= CreateUniformProbabilities();

    // By level and slot: the gain in P(φ ≥ m) from the next lower rank.
    private double[][] Increments => field ??= CreateEvaluator()
        .Increments(thresholdRanks.Length, (level, rank) => rank == thresholdRanks[level] ? 1 : 0)[0];

    private SystemProductMdd Product => field ??= BuildProduct();

    // By level and pair slot: P(φ(upper) ≥ m > φ(lower)).
    private double[][] Crossings => field ??= CreateEvaluator().PairExpectations(
        Product,
        thresholdRanks.Length,
        (level, atUpper, atLower) => atUpper >= thresholdRanks[level] && atLower < thresholdRanks[level] ? 1 : 0)[0];

    private MixedDifferences Differences =>
        field ??= new MixedDifferences(system, query, UniformProbabilities, ComputeCrossingsToLevel, memory);

    /// <summary>Returns the exact fraction for a probability, or null if there are too many state vectors.</summary>
    public Rational? ToExactFraction(double probability) => stateVectorCount <= MaxVectorsForExactFraction
        ? new Rational((long)Math.Round(probability * stateVectorCount), (long)stateVectorCount)
        : null;

    /// <summary>Returns P(φ(upper) ≥ m) − P(φ(lower) ≥ m).</summary>
    public double Gain(int component, int upper, int lower, int level) =>
        system.SumIncrements(Increments[level], component, lower, upper);

    /// <summary>Returns P(φ(upper) ≥ m > φ(lower)).</summary>
    public double CrossingProbability(int component, int upper, int lower, int level) => coherence.IsMonotone
        ? Gain(component, upper, lower, level)
        : Crossings[level][PairSlot(component, upper, lower)];

    /// <inheritdoc cref="StructureQuantities.UniformJoint"/>
    public double JointImportance(JointContrast contrast, int level, bool stepwise)
    {
        var first = contrast.Members[0];
        var rankOfState = query.TypeOf(first).Rank;
        var upper = rankOfState[contrast.States[0]];
        var lower = rankOfState[contrast.Versus[0]];
        return Differences.Compute(contrast, 0, EffectOfFirstMember).Sum;

        double EffectOfFirstMember(double[][] crossings) => stepwise
            ? Enumerable.Range(lower, upper - lower).Sum(rank => crossings[level][PairSlot(first, rank + 1, rank)])
            : crossings[level][PairSlot(first, upper, lower)];
    }

    private static (int Upper, int Lower)[] ListDescendingPairs(int rankCount) =>
    [
        .. from upper in Enumerable.Range(0, rankCount)
           from lower in Enumerable.Range(0, upper)
           select (upper, lower),
    ];

    // The index follows the order of ListDescendingPairs.
    private int PairSlot(int component, int upper, int lower) =>
        Product.FirstSlot[component] + upper * (upper - 1) / 2 + lower;

    private MddEvaluator CreateEvaluator() => new(system, 1, _ => UniformProbabilities, memory);

    private SystemProductMdd BuildProduct()
    {
        var compared = FindComparedComponents();
        var rankPairs = new (int, int)[system.ComponentCount][];
        for (var component = 0; component < rankPairs.Length; component++)
        {
            // There are about rankCount² / 2 pairs of two integers.
            var rankCount = compared.Contains(component) ? system.ValuesOf(component).Length : 0;
            memory.ReserveBytes((long)sizeof(int) * rankCount * rankCount);
            rankPairs[component] = ListDescendingPairs(rankCount);
        }

        return new SystemProductMdd(system, rankPairs, memory);
    }

    // Returns the components that can be the only component or the first member in a row of the query.
    private HashSet<int> FindComparedComponents()
    {
        bool HasKey(MeasureKeys key) => Array.Exists(query.Requested.Measures, measure => measure.HasAnyKey(key));

        if (query.Requested.JointMembers is { } members)
        {
            return [members[0], .. HasKey(MeasureKeys.Versus) ? query.Components : []];
        }

        return HasKey(MeasureKeys.Contrast) ? [.. Enumerable.Range(0, system.ComponentCount)] : [.. query.Components];
    }

    // By scenario, level and pair slot: P(φ(upper) = m > φ(lower)), a crossing that ends exactly at the level.
    private double[][][] ComputeCrossingsToLevel(MddEvaluator evaluator) => evaluator.PairExpectations(
        Product,
        thresholdRanks.Length,
        (level, atUpper, atLower) => atLower < atUpper && system.Values[atUpper] == query.Levels[level] ? 1 : 0);

    private double[] CreateUniformProbabilities()
    {
        var probabilities = memory.Allocate<double>(system.ComponentSlotCount);
        for (var component = 0; component < system.ComponentCount; component++)
        {
            var rankOfState = query.TypeOf(component).Rank;
            foreach (var rank in rankOfState)
            {
                probabilities[system.FirstSlot[component] + rank] += 1.0 / rankOfState.Length;
            }
        }

        return probabilities;
    }
}
