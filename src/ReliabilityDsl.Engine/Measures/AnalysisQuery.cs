namespace ReliabilityDsl.Engine.Measures;

/// <summary>What is asked of a system, whichever method answers it.</summary>
internal sealed record AnalysisQuery(Measure[] Measures)
{
    public const int DefaultMaxVectors = 1000;

    /// <summary>Null for every value of φ above its lowest.</summary>
    public Rational[]? Levels { get; init; }

    /// <summary>The places of the components that get rows; null for all.</summary>
    public int[]? Components { get; init; }

    /// <summary>Zero or more, distinct and rising; null for the long run.</summary>
    public Rational[]? Times { get; init; }

    /// <summary>The places of the members of a joint measure; null for all pairs.</summary>
    public int[]? JointMembers { get; init; }

    /// <summary>How many vectors a list may hold, at each level.</summary>
    public int MaxVectors { get; init; } = DefaultMaxVectors;

    /// <summary>Whether a jump that stops several units counts for each of them.</summary>
    public bool CommonCause { get; init; }

    /// <summary>Whether all that it asks is which of the named <see cref="Levels"/> φ reaches at a moment.</summary>
    public bool NeedsOnlyItsLevels => this is { Levels: { } levels, Measures: [_, ..] }
        && Array.TrueForAll(Measures, measure => measure.HasAnyKey(MeasureKeys.Level) && measure is { SystemFormula: not null, LifetimeFormula: null })
        && !Array.Exists(levels, RoundedLevel.MayBeRounded);
}
