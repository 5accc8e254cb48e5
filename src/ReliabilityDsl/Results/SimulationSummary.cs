using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Formatting;
using ReliabilityDsl.Output;

namespace ReliabilityDsl;

/// <summary>
/// The settings that a Monte Carlo simulation used, with all defaults filled in, and the work that it did. This type is
/// immutable.
/// </summary>
public sealed class SimulationSummary
{
    private readonly SimulationOutcome outcome;

    internal SimulationSummary(SimulationOutcome outcome) => this.outcome = outcome;

    /// <summary>The number of runs (replications) or samples.</summary>
    public long Runs => outcome.Replications;

    /// <summary>The seed of the random number generator.</summary>
    public long Seed => outcome.Seed;

    /// <summary>The time at which each run ended. It is null unless the results are time averages.</summary>
    public double? Horizon => outcome.Horizon;

    /// <summary>The time at which the warm-up ended. It is null unless the results are time averages.</summary>
    public double? Warmup => outcome.Warmup;

    /// <summary>The number of component transitions in all runs together.</summary>
    public long Events => outcome.Events;

    /// <summary>Whether the simulation was cancelled. The results then come from the runs up to that point.</summary>
    public bool WasInterrupted => outcome.WasInterrupted;

    internal (string Name, OutputField Value)[] HeaderFields =>
    [
        ("runs", OutputField.FromInteger(Runs)),
        ("seed", OutputField.FromInteger(Seed)),
        ("horizon", Horizon),
        ("warmup", Warmup),
        ("events", OutputField.FromInteger(Events)),
        ("interrupted", OutputField.FromFlag(WasInterrupted)),
    ];

    internal IEnumerable<Diagnostic> Notes => outcome.Notes
        .Concat(WasInterrupted ? [$"interrupted; the results use the first {NumberFormat.Count(Runs, "run")}"] : [])
        .Select(Diagnostic.Note)
        .Concat(Warnings);

    private IEnumerable<Diagnostic> Warnings => outcome.Results
        .Where(row => row.Note is not null)
        .GroupBy(row => row.Note, row => row.Measure.Name)
        .Select(names => $"{string.Join(", ", names.Distinct())}: {names.Key}")
        .Concat(outcome.Warnings)
        .Select(Diagnostic.Warning);

    /// <summary>Returns the number of runs, their time span and the seed, in one line.</summary>
    public override string ToString()
    {
        var count = NumberFormat.Count(Runs, Events == 0 ? "sample" : "run");
        var warmup = Warmup is > 0 and var time ? $", warm-up {NumberFormat.Rounded(time)}" : "";
        var start = outcome.StartsAtTimeZero ? "" : " from a random phase";
        var span = Horizon is { } horizon ? $" of length {NumberFormat.Rounded(horizon)}{start}{warmup}" : "";
        return FormattableString.Invariant($"{count}{span}, seed {Seed}");
    }
}
