using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Formatting;
using ReliabilityDsl.Output;

namespace ReliabilityDsl;

/// <summary>How simulated rows were really made, with every default filled in. Immutable.</summary>
public sealed class SimulationSummary
{
    private readonly SimulationOutcome outcome;

    internal SimulationSummary(SimulationOutcome outcome) => this.outcome = outcome;

    /// <summary>The runs or samples that were made.</summary>
    public long Runs => outcome.Replications;

    /// <summary>The seed of the random numbers.</summary>
    public long Seed => outcome.Seed;

    /// <summary>Where each run ended; null unless the rows are time averages.</summary>
    public double? Horizon => outcome.Horizon;

    /// <summary>Where each time average began; null unless the rows are time averages.</summary>
    public double? Warmup => outcome.Warmup;

    /// <summary>The jumps of components in all runs together.</summary>
    public long Events => outcome.Events;

    /// <summary>Whether it was cancelled, so that the rows are those of the runs so far.</summary>
    public bool WasInterrupted => outcome.WasInterrupted;

    internal (string Name, OutputField Value)[] HeaderFields =>
    [
        ("runs", OutputField.FromInteger(Runs)), ("seed", OutputField.FromInteger(Seed)), ("horizon", Horizon), ("warmup", Warmup),
        ("events", OutputField.FromInteger(Events)), ("interrupted", WasInterrupted ? true : default(OutputField)),
    ];

    internal IEnumerable<Diagnostic> Notes => outcome.Notes
        .Concat(WasInterrupted ? [$"interrupted; the rows are those of the first {NumberFormat.Count(Runs, "run")}"] : [])
        .Select(Diagnostic.Note);

    /// <summary>The runs, their span and the seed, in a line.</summary>
    public override string ToString()
    {
        var span = Horizon is { } horizon ? $" from time {NumberFormat.Rounded(Warmup ?? 0)} to {NumberFormat.Rounded(horizon)}" : "";
        return FormattableString.Invariant($"{NumberFormat.Count(Runs, Events == 0 ? "sample" : "run")}{span}, seed {Seed}");
    }
}
