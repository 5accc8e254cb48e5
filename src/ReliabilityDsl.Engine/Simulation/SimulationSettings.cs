namespace ReliabilityDsl.Engine.Simulation;

/// <summary>How to simulate or sample. What is null follows from the model.</summary>
internal sealed record SimulationSettings
{
    /// <summary>With a precision, the fewest.</summary>
    public long? Runs { get; init; }

    /// <summary>Where a run ends, in the long run.</summary>
    public double? Horizon { get; init; }

    /// <summary>Where its time average begins.</summary>
    public double? Warmup { get; init; }

    public long Seed { get; init; } = 1;

    /// <summary>The rows do not depend on it.</summary>
    public int? Threads { get; init; }

    /// <summary>Runs are added until the standard error of every finite value is at most this.</summary>
    public double? Precision { get; init; }

    /// <summary>For runs that have been made already, in shards.</summary>
    public Tuning? Tuning { get; init; }

    /// <summary>Stops the runs. The rows are then those of the runs so far.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Told what is being done, and what share of it is done, on the caller's thread.</summary>
    public Action<string, double>? Progress { get; init; }

    /// <summary>What is wrong with these settings, or null.</summary>
    public string? Problem =>
        Runs is < 1 or > 1_000_000_000_000_000 ? "the number of runs must lie between 1 and 1e15"
        : Threads < 1 ? "the number of threads must be at least 1"
        : Horizon is not (null or (> 0 and < 1e200)) ? "the horizon must lie above 0 and below 1e200"
        : Warmup is not (null or (>= 0 and < 1e200)) ? "the warm-up must be 0 or more, and below 1e200"
        : Warmup >= Horizon ? "the warm-up must end before the horizon"
        : Precision is not (null or > 0) ? "the precision must be above 0"
        : null;
}
