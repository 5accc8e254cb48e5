namespace ReliabilityDsl;

/// <summary>What a report shows, and the limits of its work. What is empty follows from the model. Immutable.</summary>
public sealed record ReportOptions
{
    /// <summary>The measures to rank by, each with one value for a component or unit. The first leads the report.</summary>
    public IReadOnlyList<Measure> Measures { get; init; } = [];

    /// <summary>The levels of demand in the tables. The first is the one that the report is about.</summary>
    public IReadOnlyList<Rational> Levels { get; init; } = [];

    /// <summary>The times of the curves. A single time is where they end.</summary>
    public IReadOnlyList<Rational> Times { get; init; } = [];

    /// <summary>The <c>param</c>s of a sweep to plot. The first lies along the axis.</summary>
    public IReadOnlyList<Variation> Variations { get; init; } = [];

    /// <summary>The method and the limits. The limit of time holds for each section alone, and is by default 15 seconds.</summary>
    public AnalysisOptions Analysis { get; init; } = new();
}
