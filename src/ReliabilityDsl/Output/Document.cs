namespace ReliabilityDsl.Output;

/// <summary>What JSON and CSV are written from. CSV has only the results.</summary>
internal sealed record Document(Model Model, Sheet Results)
{
    /// <summary>Entries beside the system's name, such as the settings of a simulation.</summary>
    public (string Name, Field Value)[] Head { get; init; } = [];

    /// <summary>Lists before the results, such as the symbols of formulas.</summary>
    public (string Name, Sheet Rows)[] Lists { get; init; } = [];
}

/// <summary>Rows that are read as they are written, so that none is copied.</summary>
internal sealed record Sheet(int RowCount, Column[] Columns);

/// <param name="Name">Its key in JSON, and its head in CSV.</param>
/// <param name="Read">Its field in the row with this place. Several threads may read at once.</param>
internal sealed record Column(string Name, Func<int, Field> Read);

/// <summary>
/// One value of a row. <see cref="Content"/> is null if the row has none; otherwise a text, a truth value, a long,
/// a list of names with numbers, or the mark that it is <see cref="Number"/>.
/// </summary>
internal readonly struct Field
{
    private static readonly object NumberMark = new();

    private Field(object? content, double number = 0) => (Content, Number) = (content, number);

    public object? Content { get; }

    public double Number { get; }

    public bool IsNumber => ReferenceEquals(Content, NumberMark);

    public static implicit operator Field(string? text) => new(text);

    public static implicit operator Field(double number) => new(NumberMark, number);

    public static implicit operator Field(double? number) => number.HasValue ? new(NumberMark, number.Value) : default;

    /// <summary>A seed may have more digits than a double holds.</summary>
    public static Field Whole(long number) => new(number);

    public static implicit operator Field(bool truth) => new(truth);

    public static implicit operator Field((string Name, double Value)[]? pairs) => new(pairs);

    public static Field Of(Rational? number) => number.HasValue ? new(NumberMark, number.Value.ToDouble()) : default;
}
