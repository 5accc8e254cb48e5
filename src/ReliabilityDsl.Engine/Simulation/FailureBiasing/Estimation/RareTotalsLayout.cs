using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation.EventKernel;
using ReliabilityDsl.Engine.Statistics;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>The totals with which an experiment with forced failures begins, in their stored order.</summary>
internal enum RareHeader
{
    Replications,

    /// <summary>The number of retrials that did not end.</summary>
    Unfinished,

    /// <summary>For the mttf: the time on test before the window, and the main paths that survived it.</summary>
    WarmupTime,
    Survivors,

    /// <summary>For the mttf: the time on test in the window.</summary>
    WindowTime,

    /// <summary>For the mttf: the sum over the failures of the time since their retrials left the main path.</summary>
    Delay,
}

/// <summary>The totals of one time point or period, in their stored order. Most are averages over its time.</summary>
internal enum RareTotal
{
    /// <summary>[φ is below the level], followed by its square and its cube in each replication.</summary>
    Down = 0,

    /// <summary>The failures, followed by their square and their cube in each replication.</summary>
    Failures = 3,

    Shortfall = 6,

    /// <summary>[φ has the highest value below the level].</summary>
    JustBelow,
}

/// <summary>The positions of the totals of one <see cref="RareTarget"/>, and the rows that they give.</summary>
/// <remarks>
/// Shards store these totals. After the <see cref="RareHeader"/>, each time has its <see cref="RareTotal"/> values, and
/// then, as far as the measures need them: the failures by cause; by component, [it is below its best value, and the
/// system is down]; and by component and state, [it is in the state, the system is down, and its best state would
/// bring the system up].
/// </remarks>
internal sealed class RareTotalsLayout
{
    private const int HeaderCount = (int)RareHeader.Delay + 1, FixedCount = (int)RareTotal.JustBelow + 1;

    private static readonly Measure[] StateMeasures =
    [
        Measure.Availability, Measure.Unavailability, Measure.Shortfall, Measure.DownTime, Measure.TotalShortfall,
        Measure.VeselyFussell, Measure.Probability,
    ];

    private static readonly Measure[] FrequencyMeasures =
        [Measure.FailureFrequency, Measure.MeanUpTime, Measure.MeanDownTime, Measure.Failures, Measure.BarlowProschan];

    private static readonly Measure[] InterventionMeasures =
    [
        Measure.Birnbaum, Measure.Criticality, Measure.Raw, Measure.Rrw, Measure.ConditionalAvailability, Measure.B1,
        Measure.B1Scaled,
    ];

    private readonly int degradedOffset, blockSize, justBelowLevel;

    // By component of the kernel: the offset of its critical states in a block, or −1.
    private readonly int[] criticalOffsets;

    public RareTotalsLayout(ResolvedQuery query, CompiledGateGraph graph, KernelModel model, RareTarget target)
    {
        Query = query;
        Graph = graph;
        Model = model;
        Target = target;
        Measures = ListMeasures(query, target.Quantity);
        var level = query.Levels[target.Level];
        Levels = [.. query.SystemValues.Where(value => value < level).TakeLast(1), level];
        var isLowestAbove = target.Level == 0 || query.Levels[target.Level - 1] <= Levels[0];
        justBelowLevel = Levels.Length > 1 && isLowestAbove ? Array.IndexOf(query.ProbabilityLevels, Levels[0]) : -1;
        Thresholds = new LevelThresholds(graph, Levels).Thresholds;
        HasCauses = Measures.Contains(Measure.BarlowProschan);
        HasDegraded = Measures.Contains(Measure.VeselyFussell);
        degradedOffset = FixedCount + (HasCauses ? query.CauseCount : 0);
        blockSize = degradedOffset + (HasDegraded ? model.Components.Length : 0);
        criticalOffsets = Array.ConvertAll(model.Components, _ => -1);
        var isIncreasing = graph.Structure.Root.Monotonicity == Monotonicity.Increasing;
        if (isIncreasing && Measures.Intersect(InterventionMeasures).Any())
        {
            foreach (var component in query.Components.Select(model.IndexOf).Where(HasKnownSteadyState).Order())
            {
                criticalOffsets[component] = blockSize;
                blockSize += model.Components[component].States.Length;
            }
        }

        TotalCount = GroupTotals.CheckTotalCount(HeaderCount + (long)blockSize * target.TimeCount);
    }

    public ResolvedQuery Query { get; }

    public CompiledGateGraph Graph { get; }

    public KernelModel Model { get; }

    public RareTarget Target { get; }

    /// <summary>The measures of the query of which it can give some rows.</summary>
    public Measure[] Measures { get; }

    /// <summary>The highest value of φ below the level, if one is known, and then the level.</summary>
    public Rational[] Levels { get; }

    /// <summary>The thresholds of the <see cref="Levels"/>.</summary>
    public double[] Thresholds { get; }

    public bool HasCauses { get; }

    public bool HasDegraded { get; }

    public int TotalCount { get; }

    /// <summary>Whether a path ends at its first failure.</summary>
    public bool IsLifetime => Target.Quantity != RareQuantity.Unavailability;

    public bool IsSteadyState => !IsLifetime && Query.When.IsSteadyState;

    /// <summary>Whether the results are for the state at time points.</summary>
    public bool IsAtTimes => !IsLifetime && Query.When is { IsSteadyState: false, IsOverPeriods: false };

    /// <summary>The totals on which the results depend. Their squares and cubes are recorded too.</summary>
    public RareTotal[] MainTotals => this switch
    {
        { IsLifetime: true } => [RareTotal.Failures],
        { IsAtTimes: true } => [RareTotal.Down],
        _ => [RareTotal.Down, RareTotal.Failures],
    };

    /// <summary>Returns the measures of a query that forced failures can give for a quantity.</summary>
    public static Measure[] ListMeasures(ResolvedQuery query, RareQuantity quantity)
    {
        Measure[] supported = quantity switch
        {
            RareQuantity.Mttf => [Measure.Mttf],
            RareQuantity.Unreliability => [Measure.Reliability, Measure.Unreliability],
            _ when query.Requested.Quantiles.Length > 0 => [],
            _ => query.When.Match<Measure[]>(
                () => [.. StateMeasures, .. FrequencyMeasures, .. InterventionMeasures],
                _ => StateMeasures,
                _ => [.. StateMeasures, .. FrequencyMeasures]),
        };
        return
        [
            .. query.Requested.Measures.Intersect(supported).Where(measure => measure.NotApplicableReason(query) is null
                && measure.UsesLifetimeFormula(query) == (quantity != RareQuantity.Unavailability)),
        ];
    }

    /// <summary>Whether the totals give this row.</summary>
    public bool Covers(ResultKey key, int timeIndex)
    {
        if (!Measures.Contains(key.Measure) || timeIndex < Target.FirstTime
            || timeIndex >= Target.FirstTime + Target.TimeCount)
        {
            return false;
        }

        if (key.Measure == Measure.Probability)
        {
            return key.Level == justBelowLevel;
        }

        var component = Model.IndexOf(key.Component);
        return key.Level == Target.Level && key.Measure switch
        {
            var each when each == Measure.VeselyFussell => component >= 0,
            var each when InterventionMeasures.Contains(each) => component >= 0 && criticalOffsets[component] >= 0,
            _ => true,
        };
    }

    /// <param name="total">The total.</param>
    /// <param name="time">The index among the times of the target.</param>
    public int IndexOf(RareTotal total, int time) => OffsetOf(time) + (int)total;

    public int CauseIndex(int cause, int time) => OffsetOf(time) + FixedCount + cause;

    public int DegradedIndex(int component, int time) => OffsetOf(time) + degradedOffset + component;

    /// <summary>Returns the index for state 0 of a component of the kernel in the steady state, or −1.</summary>
    public int CriticalIndex(int component) =>
        criticalOffsets[component] < 0 ? -1 : OffsetOf(time: 0) + criticalOffsets[component];

    private int OffsetOf(int time) => HeaderCount + time * blockSize;

    // To hold an independent component in a state is the same as to find it there, if that has a known probability.
    private bool HasKnownSteadyState(int component) => component >= 0 && !Model.System.Shared.IsScheduled
        && Model.Components[component].IsIndependent
        && Model.IndependentProcesses.Processes[component] is { HasApproximateStart: false } process
        && Array.TrueForAll(process.TimeFractions, fraction => fraction > 0);
}
