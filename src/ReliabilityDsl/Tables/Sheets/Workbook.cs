using System.Globalization;
using System.Text;
using ExcelDataReader;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>Reads the sheet of an xlsx workbook that the model names, or else the first that has the model's columns.</summary>
internal static class Workbook
{
    // The reader's settings ask for Windows-1252, although xlsx never uses it.
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static Worksheet Read(string file, byte[] bytes, ColumnUse[] uses, string? sheet)
    {
        try
        {
            var parts = new WorkbookParts(file, bytes);
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(bytes));
            return Choose(file, reader, parts, uses, sheet);
        }
        catch (Exception failure) when (failure is not (ModelException or LimitException or OutOfMemoryException))
        {
            // The library answers damage with exceptions of every kind.
            throw new ModelException($"{file} is a damaged workbook; open it in a spreadsheet program, and save it again as .xlsx");
        }
    }

    private static Worksheet Choose(string file, IExcelDataReader reader, WorkbookParts parts, ColumnUse[] uses, string? wanted)
    {
        var (best, most, names, rivals) = ((Worksheet?)null, -1, new List<string>(), new List<string>());
        do
        {
            names.Add(reader.Name);
            if (wanted is null ? reader.VisibleState is "visible" or null : IsNamed(reader, wanted))
            {
                var rows = Rows(reader, parts[reader.Name]);
                var matches = rows.Count == 0 ? -1 : Header.Find(rows, uses).Matches;
                if (matches > most || best is null)
                {
                    var origin = reader.ResultsCount > 1 ? $"{file}, sheet {reader.Name}" : file;
                    (best, most, rivals) = (new Worksheet(origin, rows, new Remarks(origin)), matches, []);
                }
                else if (matches == most && matches > 0)
                {
                    rivals.Add(reader.Name);
                }
            }
        }
        while (reader.NextResult());

        if (rivals.Count > 0)
        {
            best!.Remarks.Add($"it is read as the first with the model's columns, but {string.Join(", ", rivals)} would do too; "
                + $"name the one that is meant, as in \"{file}#{rivals[0]}\"");
        }

        return best ?? throw new ModelException(
            $"{file} has no {(wanted is null ? "visible sheet" : $"sheet '{wanted}'")}; its sheets are {string.Join(", ", names)}");
    }

    private static bool IsNamed(IExcelDataReader reader, string name) =>
        Cell.Tidy(reader.Name).Equals(Cell.Tidy(name), StringComparison.OrdinalIgnoreCase);

    private static List<Row> Rows(IExcelDataReader reader, SheetSurvey survey)
    {
        var rows = new List<Row>();
        while (rows.Count < survey.Height && reader.Read())
        {
            var cells = new Cell[Math.Min(reader.FieldCount, survey.Width)];
            for (var column = 0; column < cells.Length; column++)
            {
                cells[column] = survey.Faults.TryGetValue((rows.Count, column), out var fault)
                    ? new Cell(fault, CellKind.Fault)
                    : CellAt(reader, column);
            }

            rows.Add(new Row(rows.Count + 1, cells) { IsHidden = reader.RowHeight == 0 });
        }

        FillDown(rows, reader.MergeCells ?? []);
        rows.RemoveAll(row => row.Lead < 0);
        return rows;
    }

    // A cell that is merged down several rows holds for each of them. Ranges of a sound file do not overlap, which bounds the work.
    private static void FillDown(List<Row> rows, CellRange[] merged)
    {
        var left = (long)TableLimits.Cells;
        var hasData = rows.ConvertAll(row => row.Lead >= 0);
        foreach (var range in merged)
        {
            for (var row = range.FromRow + 1; row <= range.ToRow && row < rows.Count; row++)
            {
                ArgumentOutOfRangeException.ThrowIfNegative(--left);
                if (hasData[row] && range.FromColumn < rows[row].Cells.Length)
                {
                    rows[row].Cells[range.FromColumn] = rows[range.FromRow][range.FromColumn];
                }
            }
        }
    }

    // Excel shows and takes 15 digits; what a double has beyond them is the noise of its formulas.
    private static Cell CellAt(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        null => Cell.Empty,
        double number when double.IsFinite(number) => new(
            number.ToString("G15", CultureInfo.InvariantCulture),
            IsPercent(reader.GetNumberFormatString(column)) ? CellKind.Percentage : CellKind.Number),
        bool truth => Cell.Of(truth ? "TRUE" : "FALSE"),
        DateTime date => new(date.ToString(date.TimeOfDay == default ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture), CellKind.Date),
        TimeSpan time => new(time.ToString("c", CultureInfo.InvariantCulture), CellKind.Date),
        var other => Cell.Of(Convert.ToString(other, CultureInfo.InvariantCulture)!),
    };

    // A sign in quotes or after a backslash is mere decoration, and does not scale the number.
    private static bool IsPercent(string? format) =>
        format?.IndexOf('%', StringComparison.Ordinal) is > 0 and var at && format[at - 1] != '\\'
            && format.AsSpan(0, at).Count('"') % 2 == 0;
}
