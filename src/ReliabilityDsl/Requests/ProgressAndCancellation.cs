namespace ReliabilityDsl;

/// <summary>The means by which a caller follows and cancels a long computation.</summary>
/// <param name="Progress">
/// Receives the name of the current step and the fraction of it that is done. It is called often, from any thread.
/// </param>
/// <param name="Cancellation">Cancels the computation.</param>
internal sealed record ProgressAndCancellation(Action<string, double>? Progress, CancellationToken Cancellation)
{
    /// <summary>Called when a part of the work starts that has its own time limit, such as a sweep point.</summary>
    public Action? RestartTimeLimit { get; init; }

    /// <summary>Validates simulation options, and returns them with this progress and cancellation.</summary>
    /// <param name="options">The options as the caller gave them.</param>
    /// <param name="hasTimeAverages">Whether the results are time averages, which have a horizon and a warm-up.</param>
    /// <exception cref="RequestException">The options are not valid.</exception>
    public SimulationOptions ApplyTo(SimulationOptions options, bool hasTimeAverages)
    {
        if (options.ValidationError is { } error)
        {
            throw new RequestException(error);
        }

        if (options.MaxSeconds is <= 0 or double.NaN)
        {
            throw new RequestException("a time limit must be above zero");
        }

        if (!hasTimeAverages && (options.Horizon ?? options.Warmup) is not null)
        {
            throw new RequestException(
                "a horizon and a warm-up apply only to a steady-state simulation, and not to given times or sampling");
        }

        return options with { Cancellation = Cancellation, Progress = Progress };
    }
}
