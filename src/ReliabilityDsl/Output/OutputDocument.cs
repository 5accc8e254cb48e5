namespace ReliabilityDsl.Output;

/// <summary>What JSON and CSV are written from. CSV has only the results.</summary>
internal sealed record OutputDocument(Model Model, OutputTable Results)
{
    /// <summary>Entries beside the system's name, such as the settings of a simulation.</summary>
    public (string Name, OutputField Value)[] HeaderFields { get; init; } = [];

    /// <summary>Lists before the results, such as the symbols of formulas.</summary>
    public (string Name, OutputTable Rows)[] Lists { get; init; } = [];
}

/// <summary>Rows that are read as they are written, so that none is copied.</summary>
internal sealed record OutputTable(int RowCount, OutputColumn[] Columns);

/// <param name="Name">Its key in JSON, and its head in CSV.</param>
/// <param name="Read">Its field in the row with this place. Several threads may read at once.</param>
internal sealed record OutputColumn(string Name, Func<int, OutputField> Read);

/// <summary>
/// One value of a row. <see cref="Content"/> is null if the row has none; otherwise a text, a truth value, a long,
/// a list of names with numbers, or the mark that it is <see cref="Number"/>.
/// </summary>
internal readonly struct OutputField
{
    private static readonly object NumberMark = new();

    private OutputField(object? content, double number = 0) => (Content, Number) = (content, number);

    public object? Content { get; }

    public double Number { get; }

    public bool IsNumber => ReferenceEquals(Content, NumberMark);

    public static implicit operator OutputField(string? text) => new(text);

    public static implicit operator OutputField(double number) => new(NumberMark, number);

    public static implicit operator OutputField(double? number) => number.HasValue ? new(NumberMark, number.Value) : default;

    /// <summary>A seed may have more digits than a double holds.</summary>
    public static OutputField FromInteger(long number) => new(number);

    public static implicit operator OutputField(bool truth) => new(truth);

    public static implicit operator OutputField((string Name, double Value)[]? pairs) => new(pairs);

    public static OutputField FromRational(Rational? number) => number.HasValue ? new(NumberMark, number.Value.ToDouble()) : default;
}
