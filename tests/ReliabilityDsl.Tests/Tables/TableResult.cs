using System.Text;
using ReliabilityDsl.Language;
using ReliabilityDsl.Tables;

namespace ReliabilityDsl.Tests.Tables;

/// <summary>The used cells of a table, written as in <c>P1 1500 0.5|P2 900 8</c>, and its warnings.</summary>
internal sealed record TableResult(string Rows, string Warnings)
{
    public const string Pumps = "@id,mttf,mttr";

    /// <param name="columns">The columns that the model uses. An @ marks a key, which is an index or a node.</param>
    public static ColumnUse[] Uses(string columns) =>
        Array.ConvertAll(columns.Split(','), name => new ColumnUse(name.TrimStart('@'), name.StartsWith('@'), 3600, 1));

    public static TableResult ReadTable(string text, string columns = Pumps, string file = "data.csv") =>
        ReadTable(Encoding.UTF8.GetBytes(text), columns, file);

    public static TableResult ReadTable(
        byte[] bytes, string columns = Pumps, string file = "data.csv", string? sheet = null)
    {
        var uses = Uses(columns);
        var table = TableReader.Read(file, bytes, uses, sheet);
        var header = new TableHeader([.. table.Columns], uses);

        string Cell(int row, ColumnUse use) => header.IndexOf(use) switch
        {
            < 0 => throw new ModelException(
                $"{file} has no column {use.Name} among {string.Join(", ", table.Columns)}"),
            var column => use.IsKey ? table.Text(row, column) : table.Number(row, column).ToString(),
        };

        var rows = Enumerable.Range(0, table.RowCount)
            .Select(row => string.Join(' ', uses.Select(use => Cell(row, use))));
        return new TableResult(string.Join('|', rows), string.Join('\n', table.Warnings));
    }

    public static void AssertError(Func<TableResult> read, string phrase) =>
        Assert.Contains(phrase, Assert.Throws<ModelException>(read).Message, StringComparison.Ordinal);

    public static void AssertLimit(Func<TableResult> read, string phrase) =>
        Assert.Contains(
            $"exceeds the limit of {phrase}", Assert.Throws<LimitException>(read).Message, StringComparison.Ordinal);

    /// <summary>Asserts the rows, and a part of the warnings. By default there must be no warning.</summary>
    public void AssertRows(string rows, string? warning = null)
    {
        Assert.Equal(rows, Rows);
        Assert.True(
            warning is null ? Warnings.Length == 0 : Warnings.Contains(warning, StringComparison.Ordinal),
            $"Warnings: {Warnings}");
    }
}
