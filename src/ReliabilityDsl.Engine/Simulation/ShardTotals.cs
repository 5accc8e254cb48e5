using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.FailureBiasing;

namespace ReliabilityDsl.Engine.Simulation;

/// <summary>The sums of one shard of a simulation, with the facts that a merge needs besides the options.</summary>
/// <param name="Measures">The measures that the sums are for.</param>
/// <param name="Levels">The levels of the resolved query.</param>
/// <param name="UnusedComponents">The indices of the components that φ does not use. They have fewer totals.</param>
/// <param name="Tuning">The choices that the experiments made.</param>
/// <param name="Experiments">The totals of the experiments of the <see cref="ExperimentSet"/>, in its order.</param>
internal sealed record ShardTotals(
    Measure[] Measures,
    Rational[] Levels,
    int[] UnusedComponents,
    SimulationTuning Tuning,
    ShardContribution[] Experiments);

/// <summary>
/// The choices that affect the results and that come from estimates of cost. Another release may estimate differently,
/// so a merge takes these choices from its shards.
/// </summary>
/// <param name="Averaging">The period of the time averages, or null if there are none.</param>
/// <param name="EventLimit">The number of events after which a lifetime is censored, or null if there are none.</param>
internal sealed record SimulationTuning(AveragingPeriod? Averaging, long? EventLimit)
{
    /// <summary>The levels and times that were found to be rare.</summary>
    public RareTarget[] RareTargets { get; init; } = [];
}

/// <summary>The period over which a replication is averaged.</summary>
/// <param name="Horizon">The end of the period.</param>
/// <param name="Warmup">The start of the period.</param>
/// <param name="Length">The length. It is stored because the difference of the two times may be rounded.</param>
/// <param name="CorrelationTime">The length of time that counts as one independent observation.</param>
internal sealed record AveragingPeriod(double Horizon, double Warmup, double Length, double CorrelationTime);
