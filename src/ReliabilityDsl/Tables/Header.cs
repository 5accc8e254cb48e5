using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>The names of the columns, and which of them the model uses.</summary>
internal sealed class Header
{
    /// <summary>The header is among this many rows from the top, blank ones apart.</summary>
    public const int Reach = 200;

    /// <summary>The column that the language adds to every table.</summary>
    public const string Counter = "row";

    public Header(string[] names, ColumnUse[] uses)
    {
        Names = names;
        int[] Used(bool isKey) => [.. uses.Where(use => use.IsKey == isKey).Select(PlaceOf).Where(at => at >= 0).Distinct().Order()];
        (Keys, Numbers) = (Used(isKey: true), Used(isKey: false));
        All = [.. Keys.Union(Numbers).Order()];
    }

    public string[] Names { get; }

    /// <summary>The columns that are used as indices or nodes.</summary>
    public int[] Keys { get; }

    /// <summary>The columns that are used as numbers.</summary>
    public int[] Numbers { get; }

    /// <summary>The columns that are used in either way.</summary>
    public int[] All { get; }

    /// <summary>
    /// The place of the row that names the most of the model's columns, and how many it names. Where none names any, it is the first
    /// that is about as wide as the table.
    /// </summary>
    public static (int Place, int Matches) Find(List<Row> rows, ColumnUse[] uses)
    {
        var wanted = Wanted(uses);
        var top = rows[..Math.Min(rows.Count, Reach)];
        var matches = top.ConvertAll(row => wanted.Intersect(NamesIn(row, wanted), StringComparer.OrdinalIgnoreCase).Count());
        var most = matches.DefaultIfEmpty().Max();
        if (most == 0)
        {
            var usual = top.CountBy(row => row.Filled).DefaultIfEmpty().MaxBy(width => (width.Value, width.Key)).Key;
            return (Math.Max(0, top.FindIndex(row => 3 * row.Filled >= 2 * usual && !Asides.IsComment(row))), 0);
        }

        // A title, or a row of group names, may happen to have the same words as the fuller header below it.
        var place = matches.IndexOf(most);
        for (var next = place + 1; next < top.Count && next <= place + 3; next++)
        {
            place = matches[next] == most && top[next].Filled > top[place].Filled ? next : place;
        }

        return (place, most);
    }

    public static Header Of(Row row, ColumnUse[] uses) => new(NamesIn(row, Wanted(uses)), uses);

    /// <summary>Whether the row is this header again, as at the top of each printed page.</summary>
    public bool IsRepeatedIn(Row row) => All.Length > 0
        ? Array.TrueForAll(All, column => Heads(column, row[column]))
        : Enumerable.Range(0, Names.Length).All(column => Heads(column, row[column]));

    public bool Heads(int column, Cell cell) =>
        column < Names.Length && Names[column].Equals(cell.Text, StringComparison.OrdinalIgnoreCase);

    /// <summary>The column that the language will take for this use, or −1.</summary>
    public int PlaceOf(ColumnUse use)
    {
        var name = Cell.Tidy(use.Name);
        return name == Counter ? -1
            : Array.IndexOf(Names, name) is >= 0 and var exact ? exact
            : Array.FindIndex(Names, other => other.Equals(name, StringComparison.OrdinalIgnoreCase));
    }

    private static HashSet<string> Wanted(ColumnUse[] uses) =>
        new(uses.Select(use => Cell.Tidy(use.Name)).Where(name => name != Counter), StringComparer.OrdinalIgnoreCase);

    // Some programs write the header as a comment: "# id,mttf".
    private static string[] NamesIn(Row row, HashSet<string> wanted) => Array.ConvertAll(
        row.Cells,
        cell => !wanted.Contains(cell.Text) && cell.Text.TrimStart('#', ' ') is var bare && wanted.Contains(bare) ? bare : cell.Text);
}
