namespace ReliabilityDsl;

/// <summary>How a caller follows long work, and stops it.</summary>
/// <param name="Progress">Told what is being done, and what share of it is done; often, and from any thread.</param>
/// <param name="Cancellation">Stops the work.</param>
internal sealed record Watch(Action<string, double>? Progress, CancellationToken Cancellation);
