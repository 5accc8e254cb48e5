using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>A column that the model uses as numbers. Each cell has an exact value or an error message.</summary>
internal sealed class NumberColumn
{
    private readonly int column;
    private readonly DecimalSeparatorResolver separators;
    private readonly MeasurementUnit? unitInHeader;
    private readonly MeasurementUnit? unitInCells;
    private readonly bool hasOnlyDurations;
    private readonly Rational[] values;
    private readonly Dictionary<int, string> errors = [];
    private bool isConverted;

    /// <param name="rows">The data rows.</param>
    /// <param name="column">The index of the column.</param>
    /// <param name="separators">Resolves the ambiguous cells.</param>
    /// <param name="unitInHeader">The unit in the column's name or in the row of units.</param>
    public NumberColumn(
        List<TableRow> rows, int column, DecimalSeparatorResolver separators, MeasurementUnit? unitInHeader)
    {
        this.column = column;
        this.separators = separators;
        this.unitInHeader = unitInHeader;
        var literals = rows.ConvertAll(row => NumberLiteral.Parse(row[column]));
        unitInCells = literals.Find(literal => literal.Unit is not null).Unit;
        HasPercentSigns = unitInCells is { IsPercent: true }
            || rows.Exists(row => row[column].Kind == CellKind.Percentage);
        hasOnlyDurations = unitInCells is not null
            && literals.TrueForAll(literal => literal.IsDuration || !literal.IsNumber);
        values = new Rational[rows.Count];
        for (var i = 0; i < values.Length; i++)
        {
            if (ReadCell(rows[i][column], literals[i], out values[i]) is { } error)
            {
                errors[i] = error;
            }
        }
    }

    /// <summary>The unit of the values, if the file gives one.</summary>
    public MeasurementUnit? Unit => HasPercentSigns || isConverted ? null : unitInHeader ?? unitInCells;

    /// <summary>Whether the values are plain numbers, so that the name of the column may give their unit.</summary>
    public bool HasNoUnit => !HasPercentSigns && (unitInHeader ?? unitInCells) is null;

    /// <summary>Whether the cells are written as percentages, so that 95% has been read as 0.95.</summary>
    public bool HasPercentSigns { get; }

    /// <summary>The indices of the rows that have no value.</summary>
    public IEnumerable<int> InvalidRows => errors.Keys;

    public Rational this[int row] => values[row];

    public string? GetError(int row) => errors.GetValueOrDefault(row);

    /// <summary>
    /// Converts a column of durations from hours to the unit in which the model uses it. If the model has several such
    /// units, or a factor that may be its own conversion, the column stays in hours and its unit is checked.
    /// </summary>
    public void ConvertDurations(ColumnUse[] uses)
    {
        if (hasOnlyDurations
            && uses is [{ Seconds: >= 1 and <= int.MaxValue and var seconds }, ..]
            && double.IsInteger(seconds)
            && Array.TrueForAll(uses, use => use.Seconds == seconds && use.Factor == 1))
        {
            isConverted = true;
            for (var i = 0; i < values.Length; i++)
            {
                values[i] = values[i] * DurationLiteral.SecondsPerHour / (int)seconds;
            }
        }
    }

    private static string DescribeNonNumber(TableCell cell) => cell switch
    {
        { Kind: CellKind.Date } => $"the cell contains a date or a time of day ({cell.Text}), not a number; "
            + "format the cell as a number, or as [h]:mm for a duration, and type the value again",
        _ when cell.Text.Any(RichText.IsRaised) => $"{cell.Quoted} is not a number: a superscript may be a power or "
            + "a footnote; write a power as in 1e5, or remove the footnote",
        _ => $"{cell.Quoted} is not a number",
    };

    // Returns the error message, or null if the cell is valid.
    private string? ReadCell(TableCell cell, NumberLiteral literal, out Rational value)
    {
        value = default;
        if (!literal.IsNumber)
        {
            return cell.DescribeMissingValue() ?? DescribeNonNumber(cell);
        }

        var text = literal.IsAmbiguous
            ? literal.Read(separators.Resolve(column, cell))
            : literal.WithDecimalPoint ?? literal.WithDecimalComma;
        if (text is null)
        {
            return $"{cell.Quoted} is ambiguous: it may be {literal.WithDecimalPoint} or {literal.WithDecimalComma}, "
                + "and the other numbers do not show the decimal separator; write it without a thousands separator, "
                + "or with one more decimal digit";
        }

        try
        {
            value = Rational.ParseDecimal(text);
            value = literal.Divisor == 1 ? value : value / literal.Divisor;
        }
        catch (LimitException)
        {
            return $"{cell.Quoted} has too many digits, or too large an exponent";
        }

        return value.IsZero ? null : CheckUnit(cell, literal.Unit);
    }

    private string? CheckUnit(TableCell cell, MeasurementUnit? unit)
    {
        if (unit is not null)
        {
            return (unitInHeader ?? unitInCells) is { } expected && !unit.IsSameAs(expected)
                ? $"{cell.Quoted}{(cell.Annotation?.Unit is null ? "" : $", which is shown in {unit.Text},")} "
                    + $"is not in the column's unit, {expected.Text}; use one unit for the whole column"
                : null;
        }

        // A cell may omit the unit of the header. But next to "2%", the cell "0.5" could mean 0.5% or 50%.
        return cell.Kind != CellKind.Percentage
            && unitInCells is not null
            && (unitInHeader is null || unitInCells.IsPercent)
                ? $"{cell.Quoted} has no unit, and other cells of the column are in {unitInCells.Text}; "
                    + "write all cells in the same way"
                : null;
    }
}
