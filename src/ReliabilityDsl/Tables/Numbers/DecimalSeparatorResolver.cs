using ReliabilityDsl.Engine.Diagnostics;

namespace ReliabilityDsl.Tables;

/// <summary>A set of decimal separators.</summary>
[Flags]
internal enum DecimalSeparators
{
    None = 0,
    Point = 1,
    Comma = 2,
}

/// <summary>
/// Finds the decimal separator of ambiguous cells such as <c>1,500</c> and <c>1.500</c>. It looks first at the same
/// column, then at the other columns that the model uses, and then at the delimiter and the unused columns. The unused
/// columns are weak evidence, because 1.2 may be the number of a section, so they cause a warning.
/// </summary>
internal sealed class DecimalSeparatorResolver(
    TableHeader header, List<TableRow> rows, char? delimiter, DiagnosticBag warnings)
{
    private readonly Dictionary<int, DecimalSeparators> separatorsByColumn = [];
    private readonly HashSet<int> warnedColumns = [];

    private DecimalSeparators? inUsedColumns;
    private DecimalSeparators? inNumericColumns;

    /// <summary>Returns the decimal separator of an ambiguous cell, or none if it cannot be determined.</summary>
    public DecimalSeparators Resolve(int column, TableCell cell)
    {
        var inColumn = FindInColumn(column);
        var evidence = inColumn == DecimalSeparators.None ? inUsedColumns ??= FindIn(header.NumberColumns) : inColumn;
        if (evidence is DecimalSeparators.Point or DecimalSeparators.Comma)
        {
            return evidence;
        }

        var hasPoint = cell.Text.Contains('.', StringComparison.Ordinal);
        if (delimiter == ',' && hasPoint && inColumn == DecimalSeparators.None)
        {
            return DecimalSeparators.Point;
        }

        // If the used columns have both separators, the weaker evidence is not used.
        var guess = evidence == DecimalSeparators.None ? Guess(hasPoint) : DecimalSeparators.None;
        if (guess != DecimalSeparators.None && warnedColumns.Add(column))
        {
            var value = NumberLiteral.Parse(cell).Read(guess);
            warnings.AddTableWarning(
                $"{cell.Quoted} in the column {header.Names[column]} is read as {value}, "
                + $"with the {(guess == DecimalSeparators.Point ? "point" : "comma")} as the decimal separator; "
                + "write one more decimal digit to make this clear");
        }

        return guess;
    }

    private DecimalSeparators Guess(bool hasPoint)
    {
        inNumericColumns ??= FindIn(Enumerable.Range(0, rows.Min(row => row.Cells.Length)).Where(HasOnlyNumbers));
        return inNumericColumns.Value switch
        {
            DecimalSeparators.Point or DecimalSeparators.Comma => inNumericColumns.Value,
            DecimalSeparators.None when hasPoint && delimiter is '\t' or '|' => DecimalSeparators.Point,
            _ => DecimalSeparators.None,
        };
    }

    private bool HasOnlyNumbers(int column) => rows.TrueForAll(row => row[column].IsMissing || row[column].IsNumber);

    private DecimalSeparators FindIn(IEnumerable<int> columns) =>
        columns.Aggregate(DecimalSeparators.None, (found, column) => found | FindInColumn(column));

    // Returns the separators that the unambiguous cells of the column have.
    private DecimalSeparators FindInColumn(int column)
    {
        if (!separatorsByColumn.TryGetValue(column, out var separators))
        {
            separators = rows.Aggregate(
                DecimalSeparators.None, (found, row) => found | NumberLiteral.Parse(row[column]).ImpliedSeparator);
            separatorsByColumn[column] = separators;
        }

        return separators;
    }
}
