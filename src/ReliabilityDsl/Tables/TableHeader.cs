using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>The column names of a table, and the indices of the columns that the model uses.</summary>
internal sealed class TableHeader
{
    /// <summary>The header must be among this many non-blank rows at the top.</summary>
    public const int MaxSearchRows = 200;

    /// <summary>The name of the column that the language adds to every table.</summary>
    public const string RowNumberColumn = "row";

    /// <summary>How many rows below a candidate are searched for a fuller header. It is a heuristic value.</summary>
    private const int MaxTitleDistance = 3;

    public TableHeader(string[] names, ColumnUse[] uses)
    {
        int[] FindColumns(bool isKey) =>
            [.. uses.Where(use => use.IsKey == isKey).Select(IndexOf).Where(index => index >= 0).Distinct().Order()];

        Names = names;
        KeyColumns = FindColumns(isKey: true);
        NumberColumns = FindColumns(isKey: false);
        UsedColumns = [.. KeyColumns.Union(NumberColumns).Order()];
    }

    public string[] Names { get; }

    /// <summary>The columns that are used as array indices or as nodes, in increasing order.</summary>
    public int[] KeyColumns { get; }

    /// <summary>The columns that are used as numbers, in increasing order.</summary>
    public int[] NumberColumns { get; }

    /// <summary>The columns that are used in either way, in increasing order.</summary>
    public int[] UsedColumns { get; }

    /// <summary>Finds the row that contains most of the model's column names, and counts those names.</summary>
    public static (int Index, int MatchCount) FindHeaderRow(List<TableRow> rows, ColumnUse[] uses)
    {
        var usedNames = GetUsedNames(uses);
        var candidates = rows[..Math.Min(rows.Count, MaxSearchRows)];
        var matchCounts = candidates.ConvertAll(
            row => usedNames.Intersect(GetNames(row, usedNames), StringComparer.OrdinalIgnoreCase).Count());
        var maxCount = matchCounts.DefaultIfEmpty().Max();
        if (maxCount == 0)
        {
            return (FindFirstWideRow(candidates), 0);
        }

        // A title, or a row of group names, can contain the same words as the real header below it.
        var best = matchCounts.IndexOf(maxCount);
        for (var next = best + 1; next < candidates.Count && next <= best + MaxTitleDistance; next++)
        {
            if (matchCounts[next] == maxCount && candidates[next].FilledCount > candidates[best].FilledCount)
            {
                best = next;
            }
        }

        return (best, maxCount);
    }

    public static TableHeader FromRow(TableRow row, ColumnUse[] uses) => new(GetNames(row, GetUsedNames(uses)), uses);

    /// <summary>Returns whether a row repeats this header, as at the top of each printed page.</summary>
    public bool IsRepeatedIn(TableRow row) => UsedColumns.Length > 0
        ? Array.TrueForAll(UsedColumns, column => IsColumnName(column, row[column]))
        : Enumerable.Range(0, Names.Length).All(column => IsColumnName(column, row[column]));

    public bool IsColumnName(int column, TableCell cell) =>
        column < Names.Length && Names[column].Equals(cell.Text, StringComparison.OrdinalIgnoreCase);

    /// <summary>Returns the column that the language will read for a use, or −1. An exact match is preferred.</summary>
    public int IndexOf(ColumnUse use)
    {
        var name = TableCell.NormalizeSpaces(use.Name);
        if (name == RowNumberColumn)
        {
            return -1;
        }

        return Array.IndexOf(Names, name) is >= 0 and var exact
            ? exact
            : Array.FindIndex(Names, other => other.Equals(name, StringComparison.OrdinalIgnoreCase));
    }

    // Finds the first row that fills at least two thirds of the most common number of cells.
    private static int FindFirstWideRow(List<TableRow> rows)
    {
        var commonWidth = rows.CountBy(row => row.FilledCount).DefaultIfEmpty()
            .MaxBy(width => (width.Value, width.Key)).Key;
        return Math.Max(0, rows.FindIndex(row => 3 * row.FilledCount >= 2 * commonWidth && !row.IsComment));
    }

    private static HashSet<string> GetUsedNames(ColumnUse[] uses) => new(
        uses.Select(use => TableCell.NormalizeSpaces(use.Name)).Where(name => name != RowNumberColumn),
        StringComparer.OrdinalIgnoreCase);

    // Some programs write the header as a comment: "# id,mttf".
    private static string[] GetNames(TableRow row, HashSet<string> usedNames) => Array.ConvertAll(row.Cells, cell =>
    {
        var uncommented = cell.Text.TrimStart('#', ' ');
        return !usedNames.Contains(cell.Text) && usedNames.Contains(uncommented) ? uncommented : cell.Text;
    });
}
