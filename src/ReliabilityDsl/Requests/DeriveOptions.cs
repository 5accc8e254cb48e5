namespace ReliabilityDsl;

/// <summary>The options and limits for deriving closed-form formulas. This type is immutable.</summary>
public sealed record DeriveOptions
{
    /// <summary>
    /// Whether to derive the reliability polynomial of a binary system. All formulas are then in terms of
    /// probabilities.
    /// </summary>
    public bool Polynomial { get; init; }

    /// <summary>
    /// The component for a pivotal decomposition of the polynomial into h(1, p) and h(0, p). It implies
    /// <see cref="Polynomial"/>.
    /// </summary>
    public string? Pivot { get; init; }

    /// <summary>
    /// Whether to write every formula in the symbols alone, so that <see cref="ClosedForms.Definitions"/> is empty.
    /// </summary>
    public bool Expand { get; init; }

    /// <summary>
    /// Whether components with the same states, distributions and probabilities share their symbols. The symbols are
    /// merged after differentiation, so no value changes. This does not affect <see cref="ClosedForms.Alike"/>.
    /// </summary>
    public bool Alike { get; init; }

    /// <inheritdoc cref="AnalysisOptions.MaxBytes"/>
    public long? MaxBytes { get; init; }

    /// <summary>The time limit in seconds. By default there is no limit.</summary>
    public double? MaxSeconds { get; init; }
}
