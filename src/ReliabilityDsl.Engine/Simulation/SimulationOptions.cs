using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation;

namespace ReliabilityDsl;

/// <summary>
/// The options of a Monte Carlo simulation or of state sampling. An option that is null gets a default that depends on
/// the model. The same seed gives the same results. This type is immutable.
/// </summary>
public sealed record SimulationOptions
{
    private const long MaxRuns = 1_000_000_000_000_000;

    // With this limit, the total time of all runs fits in a double.
    private const double MaxTime = 1e200;

    /// <summary>
    /// The number of runs (replications), from 1 to 1e15. With a <see cref="Precision"/> or a
    /// <see cref="RelativePrecision"/>, it is the minimum number.
    /// </summary>
    public long? Runs { get; init; }

    /// <summary>
    /// The time at which each run ends. Steady-state estimates are time averages from the <see cref="Warmup"/> to this
    /// time. It must be above 0.
    /// </summary>
    public double? Horizon { get; init; }

    /// <summary>The time at which the time average of each run starts. It must be before the horizon.</summary>
    public double? Warmup { get; init; }

    /// <summary>The seed of the random numbers. The default is 1.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The number of threads. The default is one for each core. The results do not depend on it.</summary>
    public int? Threads { get; init; }

    /// <summary>The largest acceptable standard error. Runs are added until every finite value has it.</summary>
    public double? Precision { get; init; }

    /// <summary>
    /// The largest acceptable ratio of a standard error to its value, above 0 and below 1. Runs are added until every
    /// value has it, and also the <see cref="Precision"/> if there is one. A value that cannot be told from 0 after
    /// four times the default number of runs gets a warning instead.
    /// </summary>
    public double? RelativePrecision { get; init; }

    /// <summary>
    /// The time limit in seconds. By default there is none. At the limit, the results use the runs so far and have a
    /// warning. If those runs give no reliable estimate, a <see cref="LimitException"/> is thrown.
    /// </summary>
    public double? MaxSeconds { get; init; }

    /// <summary>The choices of the shards, if their replications are being merged.</summary>
    internal SimulationTuning? Tuning { get; init; }

    /// <summary>Stops the simulation, which then gives the results of the replications so far.</summary>
    internal CancellationToken Cancellation { get; init; }

    /// <inheritdoc cref="ReplicationSettings.Progress"/>
    internal Action<string, double>? Progress { get; init; }

    /// <summary>The message for the first invalid option, or null if all options are valid.</summary>
    internal string? ValidationError => this switch
    {
        { Runs: < 1 or > MaxRuns } => "the number of runs must be between 1 and 1e15",
        { Threads: < 1 } => "the number of threads must be at least 1",
        { Horizon: not (null or (> 0 and < MaxTime)) } => "the horizon must be above 0 and below 1e200",
        { Warmup: not (null or (>= 0 and < MaxTime)) } => "the warm-up must be 0 or more, and below 1e200",
        _ when Warmup >= Horizon => "the warm-up must end before the horizon",
        { Precision: not (null or > 0) } => "the precision must be above 0",
        { RelativePrecision: not (null or (> 0 and < 1)) } =>
            "the relative precision must be above 0 and below 1; for 3%, write 0.03",
        _ => null,
    };

    /// <summary>Whether the standard errors decide the number of runs.</summary>
    internal bool HasPrecision => Precision is not null || RelativePrecision is not null;

    internal ReplicationSettings ToReplicationSettings() => new(Seed)
    {
        Replications = Runs,
        Precision = HasPrecision ? new PrecisionGoal(Precision, RelativePrecision) : null,
        Threads = Threads,
        Cancellation = Cancellation,
        Progress = Progress,
    };
}
