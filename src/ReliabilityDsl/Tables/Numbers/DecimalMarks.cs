namespace ReliabilityDsl.Tables;

[Flags]
internal enum Marks
{
    None = 0,
    Point = 1,
    Comma = 2,
}

/// <summary>
/// Settles cells such as <c>1,500</c> and <c>1.500</c>: by their own column, then by the other columns that the model uses, then by the
/// file's separator and its other columns of numbers. The last kind of evidence is weak (1.2 may number a section), and gets a remark.
/// </summary>
internal sealed class DecimalMarks(Header header, List<Row> rows, char? separator, Remarks remarks)
{
    private readonly Dictionary<int, Marks> ofColumns = [];
    private readonly HashSet<int> remarked = [];
    private Marks? ofUsed, ofUnused;

    /// <summary>The one mark by which to read an ambiguous cell, or none if that cannot be told.</summary>
    public Marks Settle(int column, Cell cell)
    {
        var evidence = Of(column) is not Marks.None and var own ? own : ofUsed ??= Together(header.Numbers);
        if (evidence is Marks.Point or Marks.Comma)
        {
            return evidence;
        }

        var hasPoint = cell.Text.Contains('.', StringComparison.Ordinal);
        if (separator == ',' && hasPoint && Of(column) == Marks.None)
        {
            return Marks.Point;
        }

        ofUnused ??= Together(Enumerable.Range(0, rows.Min(row => row.Cells.Length)).Where(IsAllNumbers));
        var guess = evidence != Marks.None ? Marks.None
            : ofUnused is Marks.Point or Marks.Comma ? ofUnused.Value
            : ofUnused == Marks.None && hasPoint && separator is ('\t' or '|') ? Marks.Point
            : Marks.None;
        if (guess != Marks.None && remarked.Add(column))
        {
            var numeral = Numeral.Of(cell);
            var (value, mark) = guess == Marks.Point ? (numeral.ByPoint, "point") : (numeral.ByComma, "comma");
            remarks.Add($"{cell.Quoted} in the column {header.Names[column]} is read as {value}, "
                + $"taking the {mark} for the decimal mark; one more decimal would leave no doubt");
        }

        return guess;
    }

    private Marks Together(IEnumerable<int> columns) => columns.Aggregate(Marks.None, (marks, column) => marks | Of(column));

    private bool IsAllNumbers(int column) => rows.TrueForAll(row => row[column].IsMissing || row[column].IsNumber);

    private Marks Of(int column) => ofColumns.TryGetValue(column, out var known)
        ? known
        : ofColumns[column] = rows.Aggregate(Marks.None, (marks, row) => marks | Numeral.Of(row[column]).Evidence);
}
