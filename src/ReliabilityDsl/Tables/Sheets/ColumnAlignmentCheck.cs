using ReliabilityDsl.Engine.Diagnostics;

namespace ReliabilityDsl.Tables;

/// <summary>
/// Finds the rows of a text file whose cells have moved into the wrong columns. For example, <c>1,500</c> without
/// quotes is two cells, and moves all later cells to the right. A comma in a remark in the last column is harmless.
/// </summary>
internal sealed class ColumnAlignmentCheck(TableHeader header, List<TableRow> rows)
{
    private readonly int width = header.Names.Length;

    private readonly int commonLength =
        rows.CountBy(row => row.Cells.Length).DefaultIfEmpty().MaxBy(count => (count.Value, -count.Key)).Key;

    /// <summary>For each column, whether most of its cells are numbers. Rows that are too long do not count.</summary>
    private bool[] IsNumeric => field ??= FindNumericColumns();

    private int LastUsedColumn => header.UsedColumns[^1];

    /// <exception cref="ModelException">A row has too many cells, and a used cell may have moved.</exception>
    public void Run(string tableName, char delimiter, DiagnosticBag warnings)
    {
        if (header.UsedColumns.Length == 0)
        {
            return;
        }

        foreach (var row in rows)
        {
            if (IsTooLong(row) && !AreUsedCellsAligned(row))
            {
                var delimiterName = delimiter == '\t' ? "tab" : $"'{delimiter}'";
                throw new ModelException(
                    $"{tableName}, row {row.Number}: it has {row.Cells.Length} cells and the header has {width}, so "
                    + "its values may be in the wrong columns; put quotes around a cell that contains a "
                    + $"{delimiterName}, or give every column a name");
            }

            if (MayHaveLostCell(row))
            {
                warnings.AddTableWarning(
                    "it has fewer cells than the other rows; check that its values are in the right columns", row);
            }

            if (delimiter == ',' && EndsWithUnexpectedNumber(row) && FindSplitNumber(row) is { } number)
            {
                warnings.AddTableWarning($"{number} is read as two cells; if it is one number, put it in quotes", row);
            }
        }
    }

    private bool IsTooLong(TableRow row) => row.Cells.Length > width
        && (row.Cells.Length > commonLength || row.Cells.Skip(width).Any(cell => !cell.IsEmpty));

    private bool MayHaveLostCell(TableRow row) =>
        row.Cells.Length < width && commonLength >= width && IsNumeric[width - 1] && LastUsedColumn < row.Cells.Length;

    // If the last column is optional, a row with a split number need not be too long.
    private bool EndsWithUnexpectedNumber(TableRow row)
    {
        var last = row.Cells.Length - 1;
        return last > LastUsedColumn && last < width && row[last].IsNumber
            && (last >= commonLength || !IsNumeric[last]);
    }

    // Finds two adjacent cells, up to the last used one, that together look like 1,500 or 0,5.
    private string? FindSplitNumber(TableRow row) => row.Cells
        .Zip(row.Cells.Skip(1), (left, right) => TableCell.FromText($"{left.Text},{right.Text}"))
        .Take(LastUsedColumn + 1)
        .Where(joined => joined.Text[0] != ','
            && NumberLiteral.Parse(joined) is { WithDecimalPoint: not null } or { WithDecimalComma: ['0', '.', ..] })
        .Select(joined => joined.Quoted)
        .FirstOrDefault();

    // The last used cell must be a number, because a move cannot be detected in text. All later cells must fit.
    private bool AreUsedCellsAligned(TableRow row) => IsNumeric[LastUsedColumn]
        && row[LastUsedColumn].IsNumber
        && Enumerable.Range(0, row.Cells.Length).Skip(LastUsedColumn + 1).All(column => Fits(row[column], column));

    private bool Fits(TableCell cell, int column)
    {
        if (column < width && IsNumeric[column])
        {
            return cell.IsMissing || cell.IsNumber;
        }

        // After the last column, a number may be part of a remark, unless it directly follows a numeric column.
        return !cell.IsNumber || column > width || (column == width && !IsNumeric[width - 1]);
    }

    private bool[] FindNumericColumns()
    {
        var numbersMinusTexts = new int[width];
        foreach (var row in rows.Where(row => !IsTooLong(row)))
        {
            for (var column = 0; column < Math.Min(width, row.Cells.Length); column++)
            {
                if (!row[column].IsMissing)
                {
                    numbersMinusTexts[column] += row[column].IsNumber ? 1 : -1;
                }
            }
        }

        var isNumeric = Array.ConvertAll(numbersMinusTexts, difference => difference > 0);
        Array.ForEach(header.NumberColumns, column => isNumeric[column] = true);
        return isNumeric;
    }
}
