using ReliabilityDsl.Engine.Diagnostics;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>The data rows of a file in any format, as the language reads them. This type is immutable.</summary>
internal sealed class Table : ITable, IGraphTable
{
    private readonly string name;
    private readonly TableHeader header;
    private readonly List<TableRow> rows;
    private readonly Dictionary<int, NumberColumn> numberColumns;

    /// <summary>For a model with no time unit, the unit of the first column of times that it uses unscaled.</summary>
    private readonly MeasurementUnit? implicitTimeUnit;

    public Table(
        string name,
        TableHeader header,
        List<TableRow> rows,
        ColumnUse[] uses,
        DiagnosticBag warnings,
        Func<int, NumberColumn> readNumberColumn)
    {
        this.name = name;
        this.header = header;
        this.rows = rows;
        numberColumns = header.NumberColumns.ToDictionary(column => column, readNumberColumn);
        foreach (var (column, numbers) in numberColumns)
        {
            numbers.ConvertDurations([.. uses.Where(use => !use.IsKey && header.IndexOf(use) == column)]);
        }

        implicitTimeUnit = uses.Where(use => use is { IsKey: false, Factor: 1 })
            .Select(use => numberColumns.GetValueOrDefault(header.IndexOf(use))?.Unit)
            .FirstOrDefault(unit => unit?.Seconds > 0);
        new TablePlausibilityCheck(header, rows, warnings).Run(uses, numberColumns, implicitTimeUnit);
        Warnings = Array.ConvertAll(warnings.ToArray(), warning => TableDiagnostics.Format(name, warning));
    }

    /// <summary>Whether the rows are the nodes or edges of a graph. Messages then give line numbers.</summary>
    public bool IsGraph { get; init; }

    /// <summary>For each edge of a graph, whether it is directed, or null if the file does not say.</summary>
    public bool?[] EdgeDirections { get; init; } = [];

    public IReadOnlyList<string> Columns => header.Names;

    public int RowCount => rows.Count;

    public IReadOnlyList<string> Warnings { get; }

    private string RowNoun => IsGraph ? "line" : "row";

    public bool? IsDirected(int row) => row < EdgeDirections.Length ? EdgeDirections[row] : null;

    public string DescribeRow(int row) => $"{name}, {RowNoun} {rows[row].Number}";

    public string? DescribeUnitMismatch(int column, ColumnUse used) =>
        numberColumns.TryGetValue(column, out var numbers)
        && ColumnUnitCheck.DescribeMismatch(numbers.Unit, numbers.HasPercentSigns, used, implicitTimeUnit) is { } text
            ? $"{name}: the column {header.Names[column]} {text}"
            : null;

    public string? FindPlaceholder(int row, int column) => rows[row][column] switch
    {
        { Kind: CellKind.Absent } => "",
        { IsMissing: true, IsError: false } cell => cell.Text,
        _ => null,
    };

    public Rational Number(int row, int column)
    {
        var numbers = numberColumns[column];
        return numbers.GetError(row) is { } cause
            ? throw CreateCellError(row, column, cause, numbers.InvalidRows)
            : numbers[row];
    }

    public string Text(int row, int column)
    {
        var cell = rows[row][column];
        if (cell.DescribeMissingValue() is { } cause)
        {
            var invalidRows = Enumerable.Range(0, rows.Count).Where(other => rows[other][column].IsMissing);
            throw CreateCellError(row, column, cause, invalidRows);
        }

        // The language reads the key 122.0 as 122. This does the same for 122,0.
        return cell.Text.Split(',') is [{ Length: > 0 } digits, "0" or "00"] && digits.All(char.IsAsciiDigit)
            ? digits
            : cell.Text;
    }

    // The language reports only one error for each column, so the message also lists the later invalid rows.
    private ModelException CreateCellError(int row, int column, string cause, IEnumerable<int> invalidRows)
    {
        var mayBeHeading = !IsGraph && rows[row].FilledCount == 1 && header.Names.Length > 1;
        var hint = mayBeHeading ? "; if the row is a heading or a note, start it with #" : "";
        int[] laterRows = [.. invalidRows.Where(other => other > row).Select(other => rows[other].Number)];
        var seeAlso = laterRows.Length == 0 ? "" : $" (see also {TableDiagnostics.FormatRows(laterRows, RowNoun)})";
        return new ModelException($"{DescribeRow(row)}, column {header.Names[column]}: {cause}{hint}{seeAlso}");
    }
}
