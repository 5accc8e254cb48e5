using ReliabilityDsl.Engine.Simulation;

namespace ReliabilityDsl;

/// <summary>How to simulate or sample. What is null follows from the model. The same seed gives the same rows. Immutable.</summary>
public sealed record SimulationOptions
{
    /// <summary>The number of runs; with a <see cref="Precision"/>, the fewest.</summary>
    public long? Runs { get; init; }

    /// <summary>Where a run ends. Estimates of the long run are time averages from the warm-up to here.</summary>
    public double? Horizon { get; init; }

    /// <summary>Where the time average of a run begins.</summary>
    public double? Warmup { get; init; }

    /// <summary>The seed of the random numbers; by default 1.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>By default one for each core. The rows do not depend on it.</summary>
    public int? Threads { get; init; }

    /// <summary>Runs are added until the standard error of every finite value is at most this.</summary>
    public double? Precision { get; init; }

    /// <summary>For runs that have been made already, in shards.</summary>
    internal SimulationTuning? Tuning { get; init; }

    /// <summary>Stops the runs. The rows are then those of the runs so far.</summary>
    internal CancellationToken Cancellation { get; init; }

    /// <summary>Told what is being done, and what share of it is done, on the caller's thread.</summary>
    internal Action<string, double>? Progress { get; init; }

    /// <summary>What is wrong with these options, or null.</summary>
    internal string? ValidationError =>
        Runs is < 1 or > 1_000_000_000_000_000 ? "the number of runs must lie between 1 and 1e15"
        : Threads < 1 ? "the number of threads must be at least 1"
        : Horizon is not (null or (> 0 and < 1e200)) ? "the horizon must lie above 0 and below 1e200"
        : Warmup is not (null or (>= 0 and < 1e200)) ? "the warm-up must be 0 or more, and below 1e200"
        : Warmup >= Horizon ? "the warm-up must end before the horizon"
        : Precision is not (null or > 0) ? "the precision must be above 0"
        : null;
}
