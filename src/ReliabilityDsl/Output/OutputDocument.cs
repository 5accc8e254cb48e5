namespace ReliabilityDsl.Output;

/// <summary>The content of a JSON document. CSV has only its <see cref="Results"/>.</summary>
internal sealed record OutputDocument(Model Model, OutputTable Results)
{
    /// <summary>The fields after the system's name, such as the settings of a simulation.</summary>
    public (string Name, OutputField Value)[] HeaderFields { get; init; } = [];

    /// <summary>The lists before the results, such as the symbols of formulas.</summary>
    public (string Name, OutputTable Rows)[] Lists { get; init; } = [];
}

/// <summary>A table for JSON or CSV. Its fields are read while they are written, so no data is copied.</summary>
internal sealed record OutputTable(int RowCount, OutputColumn[] Columns);

/// <summary>One column of an <see cref="OutputTable"/>.</summary>
/// <param name="Name">The key in JSON, and the heading in CSV.</param>
/// <param name="Read">Returns the field in the row with this index. Several threads may call it at once.</param>
/// <param name="IsEmpty">Whether it is known that no row has a field, so that the column need not be read.</param>
internal sealed record OutputColumn(string Name, Func<int, OutputField> Read, bool IsEmpty = false);

/// <summary>One field of a row. It is a union type that stores a double without boxing it.</summary>
internal readonly struct OutputField
{
    private static readonly object NumberMarker = new();

    private OutputField(object? content, double number = 0)
    {
        Content = content;
        Number = number;
    }

    /// <summary>
    /// Null for a missing field. Otherwise a string, a bool, a long, an array of names with numbers, or a marker that
    /// says that the field is <see cref="Number"/>.
    /// </summary>
    public object? Content { get; }

    public double Number { get; }

    public bool IsNumber => ReferenceEquals(Content, NumberMarker);

    public static implicit operator OutputField(string? text) => new(text);

    public static implicit operator OutputField(double number) => new(NumberMarker, number);

    public static implicit operator OutputField(double? number) =>
        number.HasValue ? new(NumberMarker, number.Value) : default;

    public static implicit operator OutputField(bool value) => new(value);

    public static implicit operator OutputField((string Name, double Value)[]? pairs) => new(pairs);

    /// <summary>Returns an exact integer. A seed can have more digits than a double holds.</summary>
    public static OutputField FromInteger(long number) => new(number);

    /// <summary>Returns a field that is true if the flag is set, and missing otherwise.</summary>
    public static OutputField FromFlag(bool isSet) => isSet ? new(true) : default;
}
