namespace ReliabilityDsl.Engine.Measures;

/// <summary>The measures, levels, components and times that a caller wants, whichever method computes them.</summary>
internal sealed record AnalysisQuery(Measure[] Measures)
{
    public const int DefaultMaxVectors = 1000;

    /// <summary>The levels, or null for every value of φ above its lowest.</summary>
    public Rational[]? Levels { get; init; }

    /// <summary>The indices of the components that get rows, or null for all components.</summary>
    public int[]? Components { get; init; }

    /// <summary>
    /// The crews, stocks, events, calendars and storages that the caller named together with the
    /// <see cref="Components"/>.
    /// </summary>
    public string[] SharedNames { get; init; } = [];

    public TimeSpecification When { get; init; } = TimeSpecification.SteadyState;

    /// <summary>The probabilities of the quantiles that a simulation adds for each period. They ascend.</summary>
    public Rational[] Quantiles { get; init; } = [];

    /// <summary>The indices of the components in a joint measure, or null for all pairs.</summary>
    public int[]? JointMembers { get; init; }

    /// <summary>The maximum number of path, cut or critical vectors that are listed for each level.</summary>
    public int MaxVectors { get; init; } = DefaultMaxVectors;

    /// <summary>Whether a transition in which several subcomponents fail counts for each of them.</summary>
    public bool CommonCause { get; init; }

    /// <summary>
    /// Whether the measures depend only on which of the named <see cref="Levels"/> φ reaches at a time. They can then
    /// be computed from φ rounded down to these levels.
    /// </summary>
    public bool NeedsOnlyItsLevels => this is { Levels: { } levels, Measures: [_, ..] }
        && Array.TrueForAll(Measures, DependsOnlyOnLevel)
        && !Array.Exists(levels, RoundedLevel.MayBeRounded);

    private static bool DependsOnlyOnLevel(Measure measure) =>
        measure.HasAnyKey(MeasureKeys.Level)
        && measure is { SystemFormula: not null, LifetimeFormula: null }
        && !measure.RequiredQuantities.HasFlag(RequiredQuantities.Shortfall);
}
