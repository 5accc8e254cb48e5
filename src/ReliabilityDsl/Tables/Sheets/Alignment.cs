namespace ReliabilityDsl.Tables;

/// <summary>
/// Finds rows of a text file whose cells have slipped under the wrong heads. An unquoted <c>1,500</c> is two cells, and pushes all
/// later ones along; an unquoted comma in a closing remark does no harm.
/// </summary>
internal sealed class Alignment(Header header, List<Row> rows)
{
    private readonly int width = header.Names.Length;
    private readonly int usualLength = rows.CountBy(row => row.Cells.Length).DefaultIfEmpty().MaxBy(count => (count.Value, -count.Key)).Key;

    /// <summary>For each column, whether the rows of the right length mostly have numbers in it.</summary>
    private bool[] IsNumeric => field ??= NumericColumns();

    /// <exception cref="ModelException">A row has too many cells, and a used one may have moved.</exception>
    public void Check(string origin, char separator, Remarks remarks)
    {
        foreach (var row in header.All.Length == 0 ? [] : rows)
        {
            if (IsLong(row) && !IsInLine(row))
            {
                var name = separator == '\t' ? "tab" : $"'{separator}'";
                throw new ModelException(
                    $"{origin}, row {row.Number}: it has {row.Cells.Length} cells and the header has {width}, so its values may be in "
                    + $"the wrong columns; put a cell that holds a {name} in quotes, or give every column a name");
            }

            if (row.Cells.Length < width && usualLength >= width && IsNumeric[width - 1] && header.All[^1] < row.Cells.Length)
            {
                remarks.Add(row.Number, "it has fewer cells than the other rows; check that its values are in the right columns");
            }

            if (separator == ',' && EndsInStrayNumber(row) && SplitNumber(row) is { } number)
            {
                remarks.Add(row.Number, $"{number} is read as two cells; if it is one number, put it in quotes");
            }
        }
    }

    private bool IsLong(Row row) =>
        row.Cells.Length > width && (row.Cells.Length > usualLength || row.Cells.Skip(width).Any(cell => !cell.IsEmpty));

    // A row that has slipped need not be too long, if it left out a closing remark.
    private bool EndsInStrayNumber(Row row) => row.Cells.Length - 1 is var last && last > header.All[^1] && last < width
        && row[last].IsNumber && (last >= usualLength || !IsNumeric[last]);

    // The first neighbours, up to the last used cell, that read as 1,500 or 0,5.
    private string? SplitNumber(Row row) => row.Cells.Zip(row.Cells.Skip(1), (left, right) => Cell.Of($"{left.Text},{right.Text}"))
        .Take(header.All[^1] + 1)
        .Where(joined => Numeral.Of(joined) is { ByPoint: not null } or { ByComma: ['0', '.', ..] } && joined.Text[0] != ',')
        .Select(joined => joined.Quoted)
        .FirstOrDefault();

    // The cells from the last used one on must be of their columns' kinds. If that one is text, a slip cannot be ruled out.
    private bool IsInLine(Row row) => IsNumeric[header.All[^1]] && row[header.All[^1]].IsNumber
        && Enumerable.Range(0, row.Cells.Length).Skip(header.All[^1] + 1).All(column => column < width && IsNumeric[column]
            ? row[column].IsMissing || row[column].IsNumber
            : column > width || !row[column].IsNumber || (column == width && !IsNumeric[width - 1]));

    private bool[] NumericColumns()
    {
        var lead = new int[width];
        foreach (var row in rows.Where(row => !IsLong(row)))
        {
            for (var column = 0; column < Math.Min(width, row.Cells.Length); column++)
            {
                lead[column] += row[column].IsMissing ? 0 : row[column].IsNumber ? 1 : -1;
            }
        }

        Array.ForEach(header.Numbers, column => lead[column] = 1);
        return Array.ConvertAll(lead, numbers => numbers > 0);
    }
}
