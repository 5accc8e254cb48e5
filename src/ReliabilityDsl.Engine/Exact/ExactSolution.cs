using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Sensitivities;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// A diagram's answers at several moments, each given by the occupancy of every component. Each table is computed when it is first
/// needed, for all moments at once, and is indexed by moment first. Disposing gives its memory back to the budget.
/// </summary>
internal sealed class ExactSolution : IDisposable
{
    private readonly MemoryLease memory;
    private readonly MddEvaluator propagation;

    public ExactSolution(SystemMdd diagram, ResolvedQuery scope, StateProbabilities[][] moments, ResourceBudget budget)
    {
        (Diagram, Scope, ComponentStates, memory) = (diagram, scope, moments, new MemoryLease(budget));
        SlotProbabilities = Array.ConvertAll(moments, WeightsOf);
        propagation = new MddEvaluator(diagram, moments.Length, moment => SlotProbabilities[moment], memory);
        LevelRanks = Array.ConvertAll(scope.Levels, diagram.ThresholdRank);
    }

    public SystemMdd Diagram { get; }

    public ResolvedQuery Scope { get; }

    public StateProbabilities[][] ComponentStates { get; }

    /// <summary>The probability of each component slot.</summary>
    public double[][] SlotProbabilities { get; }

    /// <summary>For each level, its <see cref="SystemMdd.ThresholdRank"/>.</summary>
    public int[] LevelRanks { get; }

    /// <summary>The probability of each value of φ.</summary>
    public double[][] OutputDistribution => field ??= propagation.OutputDistributions();

    /// <inheritdoc cref="MddEvaluator.HasUnderflow"/>
    public bool HasUnderflow => propagation.HasUnderflow;

    /// <summary>h(j), by level and slot.</summary>
    public double[][][] ConditionalAvailability =>
        field ??= propagation.ConditionalExpectations(LevelRanks.Length, (level, rank) => rank >= LevelRanks[level] ? 1 : 0);

    /// <summary>Q(j), by level and slot.</summary>
    public double[][][] ConditionalUnavailability =>
        field ??= propagation.ConditionalExpectations(LevelRanks.Length, (level, rank) => rank < LevelRanks[level] ? 1 : 0);

    /// <summary>ξ(j), as the only cost.</summary>
    public double[][][] ConditionalMean => field ??= propagation.ConditionalExpectations(1, (_, rank) => Diagram.Values[rank].ToDouble());

    /// <summary>The rise in h as a component steps up to a slot, by level.</summary>
    public double[][][] AvailabilityIncrements => field ??= propagation.Increments(LevelRanks.Length, (level, rank) => rank == LevelRanks[level] ? 1 : 0);

    /// <summary>The rise in ξ as a component steps up to a slot, as the only cost.</summary>
    public double[][][] MeanIncrements => field ??= ComputeMeanIncrements(propagation, Diagram);

    public StateComparisons Comparisons => field ??= new StateComparisons(this, propagation, memory);

    public static double[][][] ComputeMeanIncrements(MddEvaluator propagation, SystemMdd diagram) =>
        propagation.Increments(1, (_, rank) => (diagram.Values[rank] - diagram.Values[rank - 1]).ToDouble());

    public SystemQuantities QuantitiesAt(int moment, ParameterDerivatives? slopes = null) => new ExactSystemQuantities(this, moment, memory) { Slopes = slopes };

    public void Dispose() => memory.Dispose();

    private double[] WeightsOf(StateProbabilities[] moment)
    {
        var weights = memory.Allocate<double>(Diagram.ComponentSlotCount);
        for (var component = 0; component < moment.Length; component++)
        {
            var (probability, rank, total) = (moment[component].Probability, Scope.TypeOf(component).Rank, 0.0);
            foreach (var share in probability)
            {
                total += share;
            }

            for (var state = 0; state < rank.Length; state++)
            {
                weights[Diagram.FirstSlot[component] + rank[state]] += probability[state] / total;
            }
        }

        return weights;
    }
}
