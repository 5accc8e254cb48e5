using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Simulation;

/// <summary>The rows of a simulation, and how it was really made.</summary>
/// <param name="Results">In the order of the question's measures.</param>
/// <param name="Replications">The runs or samples behind the rows. Those of lifetimes count only if there are no others.</param>
/// <param name="Seed">The seed.</param>
/// <param name="Events">The jumps simulated in all.</param>
/// <param name="WasInterrupted">Whether it was cancelled before its last run.</param>
/// <param name="Notes">Sentences that a reader of the rows should be shown.</param>
internal sealed record SimulationOutcome(ResultTable Results, long Replications, long Seed, long Events, bool WasInterrupted, string[] Notes)
{
    /// <summary>Null unless there are time averages of components that move.</summary>
    public double? Horizon { get; init; }

    public double? Warmup { get; init; }
}
