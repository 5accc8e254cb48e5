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

    /// <summary>Runs are added until every standard error is at most this.</summary>
    public double? Precision { get; init; }

    /// <param name="watch">Follows and stops the runs.</param>
    /// <param name="hasTimeAverages">Whether a horizon and a warm-up would mean anything.</param>
    internal SimulationSettings Settings(Watch watch, bool hasTimeAverages)
    {
        var settings = new SimulationSettings
        {
            Runs = Runs,
            Horizon = Horizon,
            Warmup = Warmup,
            Seed = Seed,
            Threads = Threads,
            Precision = Precision,
            Cancellation = watch.Cancellation,
            Progress = watch.Progress,
        };
        return settings.Problem is { } problem ? throw new RequestException(problem)
            : hasTimeAverages || (Horizon ?? Warmup) is null ? settings
            : throw new RequestException("a horizon and a warm-up are for simulating the long run; they do not go with times or sampling");
    }
}
