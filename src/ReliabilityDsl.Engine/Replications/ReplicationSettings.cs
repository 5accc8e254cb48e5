namespace ReliabilityDsl.Engine.Replications;

/// <summary>The settings that control the replications of any experiment.</summary>
/// <param name="Seed">The seed of the random numbers.</param>
internal sealed record ReplicationSettings(long Seed)
{
    /// <summary>The number of replications, or null for the default. With a precision, it is the minimum.</summary>
    public long? Replications { get; init; }

    /// <summary>The limits on the standard errors, or null for a fixed number of replications.</summary>
    public PrecisionGoal? Precision { get; init; }

    /// <summary>The number of threads, or null for one thread for each core.</summary>
    public int? Threads { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>Receives the name of the activity and the fraction that is done, on the caller's thread.</summary>
    public Action<string, double>? Progress { get; init; }
}
