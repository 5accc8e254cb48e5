namespace ReliabilityDsl;

/// <summary>
/// The content and the limits of a report. An empty list selects a default that suits the model. This type is
/// immutable.
/// </summary>
public sealed record ReportOptions
{
    /// <summary>
    /// The importance measures to rank by. Each must have one value for each component or unit. The first is the main
    /// ranking of the report.
    /// </summary>
    public IReadOnlyList<Measure> Measures { get; init; } = [];

    /// <summary>The levels of demand in the tables. The first is the main level of the report.</summary>
    public IReadOnlyList<Rational> Levels { get; init; } = [];

    /// <summary>The time points of the curves. If only one is given, the curves end at that time.</summary>
    public IReadOnlyList<Rational> Times { get; init; } = [];

    /// <summary>The periods whose averages, totals and spread the report shows first. They exclude times.</summary>
    public IReadOnlyList<Period> Periods { get; init; } = [];

    /// <summary>The parameters of a sweep to plot. The first is on the horizontal axis.</summary>
    public IReadOnlyList<Variation> Variations { get; init; } = [];

    /// <summary>
    /// The method and the limits. The time limit applies to each section separately, and its default is 15 seconds.
    /// </summary>
    public AnalysisOptions Analysis { get; init; } = new();
}
