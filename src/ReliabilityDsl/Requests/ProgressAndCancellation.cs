namespace ReliabilityDsl;

/// <summary>How a caller follows long work, and stops it.</summary>
/// <param name="Progress">Told what is being done, and what share of it is done; often, and from any thread.</param>
/// <param name="Cancellation">Stops the work.</param>
internal sealed record ProgressAndCancellation(Action<string, double>? Progress, CancellationToken Cancellation)
{
    /// <summary>The options for runs under this watch.</summary>
    /// <param name="options">As the caller gave them.</param>
    /// <param name="hasTimeAverages">Whether a horizon and a warm-up would mean anything.</param>
    /// <exception cref="RequestException">They are wrong.</exception>
    public SimulationOptions ApplyTo(SimulationOptions options, bool hasTimeAverages) =>
        options.ValidationError is { } problem ? throw new RequestException(problem)
        : hasTimeAverages || (options.Horizon ?? options.Warmup) is null ? options with { Cancellation = Cancellation, Progress = Progress }
        : throw new RequestException("a horizon and a warm-up are for simulating the long run; they do not go with times or sampling");
}
