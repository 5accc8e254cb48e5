using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>The rows of data of any file, as the language reads them. Immutable.</summary>
internal sealed class Table : ITable
{
    private readonly string origin;
    private readonly Header header;
    private readonly List<Row> rows;
    private readonly Dictionary<int, NumberColumn> numbers;

    /// <summary>For a model with no time unit: that of the first column of times which it takes as it is.</summary>
    private readonly MeasurementUnit? bareTime;

    public Table(string origin, Header header, List<Row> rows, ColumnUse[] uses, Remarks remarks, Func<int, NumberColumn> read)
    {
        (this.origin, this.header, this.rows) = (origin, header, rows);
        numbers = header.Numbers.ToDictionary(column => column, read);
        bareTime = uses.Where(use => use is { IsKey: false, Factor: 1 })
            .Select(use => numbers.GetValueOrDefault(header.PlaceOf(use))?.Unit)
            .FirstOrDefault(unit => unit?.Seconds > 0);
        new Doubts(header, rows, remarks).Raise(uses, numbers, bareTime);
        Remarks = remarks.ToArray();
    }

    /// <summary>What <see cref="Row.Number"/> counts.</summary>
    public string RowNoun { get; init; } = "row";

    public IReadOnlyList<string> Columns => header.Names;

    public int RowCount => rows.Count;

    public IReadOnlyList<string> Remarks { get; }

    public string Place(int row) => $"{origin}, {RowNoun} {rows[row].Number}";

    public string? Misfit(int column, ColumnUse used) =>
        numbers.TryGetValue(column, out var cells) && UnitCheck.Misfit(cells.Unit, cells.HasPercentSigns, used, bareTime) is { } cause
            ? $"{origin}: the column {header.Names[column]} {cause}"
            : null;

    public Rational Number(int row, int column) => numbers[column].FaultAt(row) is { } cause
        ? throw Fault(row, column, cause, numbers[column].Faulty)
        : numbers[column][row];

    public string Text(int row, int column)
    {
        var cell = rows[row][column];
        if (NumberColumn.Absence(cell) is { } cause)
        {
            throw Fault(row, column, cause, Enumerable.Range(0, rows.Count).Where(other => rows[other][column].IsMissing));
        }

        // The language knows 122.0 for 122, and this is the same with a decimal comma.
        return cell.Text.Split(',') is [var whole, "0" or "00"] && whole.All(char.IsAsciiDigit) && whole.Length > 0 ? whole : cell.Text;
    }

    // The language reports a column once, so this message also tells of its later faults.
    private ModelException Fault(int row, int column, string cause, IEnumerable<int> faulty)
    {
        int[] later = [.. faulty.Where(other => other > row).Select(other => rows[other].Number)];
        var remedy = rows[row].Filled == 1 && header.Names.Length > 1 && RowNoun == "row"
            ? "; if the row is a heading or a note, start it with #"
            : "";
        var more = later.Length == 0 ? "" : $" (see also {Tables.Remarks.Rows(later, RowNoun)})";
        return new ModelException($"{Place(row)}, column {header.Names[column]}: {cause}{remedy}{more}");
    }
}
