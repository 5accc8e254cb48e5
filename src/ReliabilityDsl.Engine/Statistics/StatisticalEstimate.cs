namespace ReliabilityDsl.Engine.Statistics;

/// <summary>A value that is estimated from random replications, with its standard error.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="StandardError">The standard error, or infinity if the replications say nothing about it.</param>
/// <param name="IsBound">Whether the standard error is mainly an allowance for events that were not observed.</param>
/// <param name="SkewnessScale">About how much a single observation changes the value.</param>
internal readonly record struct StatisticalEstimate(
    double Value, double StandardError, bool IsBound = false, double SkewnessScale = 0)
{
    /// <summary>What the replications cannot show about this value, if the user must be warned of it.</summary>
    public string? Warning { get; init; }
}
