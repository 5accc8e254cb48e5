using ReliabilityDsl.Engine.Simulation.Experiments;

namespace ReliabilityDsl.Engine.Simulation;

/// <summary>The raw sums of one shard of a simulation, with all that they were made under and that the settings leave open.</summary>
/// <param name="Measures">What they are for.</param>
/// <param name="Levels">Those of the scope.</param>
/// <param name="UnusedComponents">The places of the components that φ was found not to read, which have fewer totals.</param>
/// <param name="Tuning">What the experiments chose.</param>
/// <param name="Experiments">That of the moments, and then that of the lifetimes; either may be missing.</param>
internal sealed record ShardTotals(Measure[] Measures, Rational[] Levels, int[] UnusedComponents, SimulationTuning Tuning, ShardContribution[] Experiments);

/// <summary>
/// What the rows depend on, and follows from estimates of cost that another release may change. A merge takes it from its shards.
/// </summary>
/// <param name="Averaging">Null unless there are time averages.</param>
/// <param name="EventLimit">After which a lifetime is cut short; null unless there are lifetimes.</param>
internal sealed record SimulationTuning(AveragingPeriod? Averaging, long? EventLimit);

/// <summary>Over which time a run is averaged.</summary>
/// <param name="Horizon">Where it ends.</param>
/// <param name="Warmup">Where its average begins.</param>
/// <param name="Length">The time between, which their difference may have lost to rounding.</param>
/// <param name="CorrelationTime">See <see cref="Estimation.DetectionLimits"/>.</param>
internal sealed record AveragingPeriod(double Horizon, double Warmup, double Length, double CorrelationTime);
