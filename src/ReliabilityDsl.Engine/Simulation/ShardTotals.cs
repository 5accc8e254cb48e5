using ReliabilityDsl.Engine.Simulation.Experiments;

namespace ReliabilityDsl.Engine.Simulation;

/// <summary>The raw sums of one shard of a simulation, with the defaults that they were made under.</summary>
/// <param name="Measures">What they are for.</param>
/// <param name="Horizon">As in the <see cref="SimulationOutcome"/>.</param>
/// <param name="Warmup">Likewise.</param>
/// <param name="Experiments">That of the moments, and then that of the lifetimes; either may be missing.</param>
internal sealed record ShardTotals(Measure[] Measures, double? Horizon, double? Warmup, Contribution[] Experiments);
