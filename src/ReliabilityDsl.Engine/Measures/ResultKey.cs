namespace ReliabilityDsl.Engine.Measures;

/// <summary>The keys of one row, its time apart, as indices. A key that the measure lacks is −1.</summary>
internal readonly record struct ResultKey(Measure Measure)
{
    public int Component { get; init; } = -1;

    public int State { get; init; } = -1;

    public int Versus { get; init; } = -1;

    /// <summary>In <see cref="ResolvedQuery.Levels"/>, or in <see cref="ResolvedQuery.ProbabilityLevels"/> for <see cref="MeasureKeys.ProbabilityLevel"/>.</summary>
    public int Level { get; init; } = -1;

    /// <summary>In <see cref="ResolvedQuery.Subcomponents"/>, <see cref="ResolvedQuery.Contrasts"/> or the system's parameters.</summary>
    public int Item { get; init; } = -1;
}

/// <summary>Which keys a measure's rows have.</summary>
[Flags]
internal enum MeasureKeys
{
    None = 0,
    Component = 1,
    State = 2,

    /// <summary>A second state, of a lower value.</summary>
    Versus = 4,
    Level = 8,

    /// <summary>A level that may also be the lowest value of φ.</summary>
    ProbabilityLevel = 16,
    Subcomponent = 32,
    Contrast = 64,
    Parameter = 128,
}
