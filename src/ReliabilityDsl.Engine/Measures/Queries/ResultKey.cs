namespace ReliabilityDsl.Engine.Measures;

/// <summary>The keys of one result as indices, except for its time. A key that the measure lacks is −1.</summary>
internal readonly record struct ResultKey(Measure Measure)
{
    /// <summary>A component or, for <see cref="MeasureKeys.TimedEvent"/>, any cause of failures.</summary>
    public int Component { get; init; } = -1;

    public int State { get; init; } = -1;

    public int Versus { get; init; } = -1;

    /// <summary>
    /// An index in <see cref="ResolvedQuery.Levels"/>. For <see cref="MeasureKeys.ProbabilityLevel"/>, it is an index
    /// in <see cref="ResolvedQuery.ProbabilityLevels"/>.
    /// </summary>
    public int Level { get; init; } = -1;

    /// <summary>
    /// An index in <see cref="ResolvedQuery.Subcomponents"/>, in <see cref="ResolvedQuery.Contrasts"/> or in the
    /// system's parameters, or in its crews followed by its stocks, depending on the measure.
    /// </summary>
    public int Item { get; init; } = -1;
}

/// <summary>The keys that distinguish the rows of a measure.</summary>
[Flags]
internal enum MeasureKeys
{
    None = 0,
    Component = 1,
    State = 2,

    /// <summary>A second state, which has a lower value.</summary>
    Versus = 4,
    Level = 8,

    /// <summary>A level that can also be the lowest value of φ.</summary>
    ProbabilityLevel = 16,
    Subcomponent = 32,
    Contrast = 64,
    Parameter = 128,
    Crew = 256,
    Stock = 512,

    /// <summary>The timed events get rows after the components. See <see cref="ResolvedQuery.CauseCount"/>.</summary>
    TimedEvent = 1024,
}
