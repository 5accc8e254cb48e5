using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Simulation;

/// <summary>The results of a simulation, with the settings that were actually used.</summary>
/// <param name="Results">The results, in the order of the query's measures.</param>
/// <param name="Replications">The number of replications. Lifetimes count only if there are no others.</param>
/// <param name="Seed">The seed of the random numbers.</param>
/// <param name="Events">The number of transitions that were simulated in all experiments.</param>
/// <param name="WasInterrupted">Whether the simulation was cancelled before its last replication.</param>
/// <param name="Notes">The notes that must be shown with the results.</param>
internal sealed record SimulationOutcome(
    ResultTable Results, long Replications, long Seed, long Events, bool WasInterrupted, string[] Notes)
{
    /// <summary>The end of the time averages. It is null if there are none, or if no component changes state.</summary>
    public double? Horizon { get; init; }

    /// <summary>The start of the time averages. It is null if the <see cref="Horizon"/> is null.</summary>
    public double? Warmup { get; init; }

    /// <summary>Whether the replications start as the model says, because its steady state is not known.</summary>
    public bool StartsAtTimeZero { get; init; }

    /// <summary>The warnings that concern all results.</summary>
    public string[] Warnings { get; init; } = [];
}
