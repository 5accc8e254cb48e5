namespace ReliabilityDsl;

/// <summary>The options of an uncertainty analysis. The same seed gives the same results. It is immutable.</summary>
public sealed record UncertaintyOptions
{
    /// <summary>
    /// The number of draws, from 4 to 1e9. An odd number is rounded up. The default is 10,000, or fewer where each draw
    /// needs an analysis or a simulation of its own.
    /// </summary>
    public long? Draws { get; init; }

    /// <summary>The seed of the random numbers. The default is 1.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The number of threads. The default is one for each core. The results do not depend on it.</summary>
    public int? Threads { get; init; }

    /// <summary>
    /// The time limit of all draws together, in seconds. By default there is none. At the limit, the results use the
    /// draws so far and have a warning. If those are too few, a <see cref="LimitException"/> is thrown.
    /// </summary>
    public double? MaxSeconds { get; init; }

    /// <summary>The method and the limits of each draw. The seed and the threads of its sampling are unused.</summary>
    public AnalysisOptions Analysis { get; init; } = new();

    /// <summary>Whether draws may pass through the MDD in batches. Tests compare the two ways.</summary>
    internal bool UsesBatches { get; init; } = true;
}
