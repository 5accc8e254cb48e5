namespace ReliabilityDsl;

/// <summary>What to derive beside the measures, and the limits of the work. Immutable.</summary>
public sealed record DeriveOptions
{
    /// <summary>Whether to give the reliability polynomial of a binary system. All formulas are then in probabilities.</summary>
    public bool Polynomial { get; init; }

    /// <summary>The component on which to split the polynomial into h(1, p) and h(0, p). It implies the polynomial.</summary>
    public string? Pivot { get; init; }

    /// <inheritdoc cref="AnalysisOptions.MaxBytes"/>
    public long? MaxBytes { get; init; }

    /// <summary>The time of the work; by default no limit.</summary>
    public double? MaxSeconds { get; init; }
}
