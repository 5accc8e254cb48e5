using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Sensitivities;
using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// The results of evaluating an MDD at several time points. Each table is computed when it is first needed, for all
/// time points at once, and its first index is the time point. Disposing returns the memory to the budget.
/// </summary>
internal sealed class ExactSolution : IDisposable
{
    private readonly MemoryLease memory;
    private readonly MddEvaluator evaluator;

    public ExactSolution(
        SystemMdd mdd, ResolvedQuery query, StateProbabilities[][] componentStates, ResourceBudget budget)
    {
        Mdd = mdd;
        Query = query;
        ComponentStates = componentStates;
        memory = new MemoryLease(budget);
        StateRanks = Array.ConvertAll(query.System.Components, component => component.Type.Rank);
        SlotProbabilities = Array.ConvertAll(componentStates, SumByValue);
        evaluator = new MddEvaluator(mdd, componentStates.Length, time => SlotProbabilities[time], memory);
        LevelRanks = Array.ConvertAll(query.Levels, mdd.ThresholdRank);
    }

    public SystemMdd Mdd { get; }

    public ResolvedQuery Query { get; }

    /// <summary>
    /// If this is not null, the root of the MDD is a supply. <see cref="OutputDistribution"/> is then that of the
    /// supply, and the other tables are about φ.
    /// </summary>
    public DemandMixture? Demand { get; init; }

    /// <summary>For each time point, the state probabilities of each component.</summary>
    public StateProbabilities[][] ComponentStates { get; }

    /// <summary>For each component, the rank of each state's value.</summary>
    public int[][] StateRanks { get; }

    /// <summary>The values of φ as doubles.</summary>
    public double[] OutputValues => field ??= Array.ConvertAll(Mdd.Values, value => value.ToDouble());

    /// <summary>The probability of each value of each component, by slot.</summary>
    public double[][] SlotProbabilities { get; }

    /// <summary>For each level, its <see cref="SystemMdd.ThresholdRank"/>.</summary>
    public int[] LevelRanks { get; }

    /// <summary>The probability of each value of φ.</summary>
    public double[][] OutputDistribution => field ??= evaluator.OutputDistributions();

    /// <inheritdoc cref="MddEvaluator.HasUnderflow"/>
    public bool HasUnderflow => evaluator.HasUnderflow;

    /// <summary>h(j), by level and slot.</summary>
    public double[][][] ConditionalAvailability => field ??=
        evaluator.ConditionalExpectations(
            LevelRanks.Length,
            (level, rank) => Demand?.Availability[level][rank] ?? (rank >= LevelRanks[level] ? 1 : 0));

    /// <summary>Q(j), by level and slot.</summary>
    public double[][][] ConditionalUnavailability => field ??=
        evaluator.ConditionalExpectations(
            LevelRanks.Length,
            (level, rank) => Demand?.Unavailability[level][rank] ?? (rank < LevelRanks[level] ? 1 : 0));

    /// <summary>ξ(j), by slot. The second index is always 0.</summary>
    public double[][][] ConditionalMean =>
        field ??= evaluator.ConditionalExpectations(1, (_, rank) => Demand?.Mean[rank] ?? Mdd.Values[rank].ToDouble());

    /// <summary>The increase in h when a component moves up to a value from the next lower one, by level.</summary>
    public double[][][] AvailabilityIncrements =>
        field ??= evaluator.Increments(
            LevelRanks.Length,
            (level, rank) => Demand?.AvailabilityIncrements[level][rank] ?? (rank == LevelRanks[level] ? 1 : 0));

    /// <summary>The same increase in ξ. The second index is always 0.</summary>
    public double[][][] MeanIncrements => field ??= Demand is null
        ? ComputeMeanIncrements(evaluator, Mdd)
        : evaluator.Increments(1, (_, rank) => Demand.MeanIncrements[rank]);

    public StateComparisons Comparisons => field ??= new StateComparisons(this, evaluator, memory);

    public static double[][][] ComputeMeanIncrements(MddEvaluator evaluator, SystemMdd mdd) =>
        evaluator.Increments(1, (_, rank) => (mdd.Values[rank] - mdd.Values[rank - 1]).ToDouble());

    public SystemQuantities QuantitiesAt(int time, ParameterDerivatives? derivatives = null) =>
        new ExactSystemQuantities(this, time, memory) { Derivatives = derivatives };

    public void Dispose() => memory.Dispose();

    private double[] SumByValue(StateProbabilities[] components)
    {
        var slots = memory.Allocate<double>(Mdd.ComponentSlotCount);
        for (var component = 0; component < components.Length; component++)
        {
            var probabilities = components[component].Probability;
            var total = 0.0;
            foreach (var probability in probabilities)
            {
                total += probability;
            }

            var rank = StateRanks[component];
            var firstSlot = Mdd.FirstSlot[component];
            for (var state = 0; state < rank.Length; state++)
            {
                slots[firstSlot + rank[state]] += probabilities[state] / total;
            }
        }

        return slots;
    }
}
