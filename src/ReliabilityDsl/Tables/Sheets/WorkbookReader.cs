using System.Globalization;
using System.Text;
using ExcelDataReader;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>Reads one sheet of an xlsx workbook: the named one, or else the first with the model's columns.</summary>
internal static class WorkbookReader
{
    // ExcelDataReader needs the code page Windows-1252 to be available, although xlsx never uses it.
    static WorkbookReader() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static Worksheet Read(string file, byte[] bytes, ColumnUse[] uses, string? sheetName)
    {
        try
        {
            var scanner = new WorkbookScanner(file, bytes);
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(bytes));
            return SelectSheet(file, reader, scanner, uses, sheetName);
        }
        catch (Exception error) when (error is not (ModelException or LimitException or OutOfMemoryException))
        {
            // For a damaged file, ExcelDataReader can throw any type of exception.
            throw new ModelException(
                $"{file} is a damaged workbook; open it in a spreadsheet program, and save it again as .xlsx");
        }
    }

    private static Worksheet SelectSheet(
        string file, IExcelDataReader reader, WorkbookScanner scanner, ColumnUse[] uses, string? sheetName)
    {
        Worksheet? best = null;
        var bestMatchCount = -1;
        var allNames = new List<string>();
        var alternatives = new List<string>();
        do
        {
            allNames.Add(reader.Name);
            if (!IsCandidate(reader, sheetName))
            {
                continue;
            }

            var rows = ReadRows(reader, scanner[reader.Name]);
            var matchCount = rows.Count == 0 ? -1 : TableHeader.FindHeaderRow(rows, uses).MatchCount;
            if (matchCount > bestMatchCount || best is null)
            {
                var name = reader.ResultsCount > 1 ? $"{file}, sheet {reader.Name}" : file;
                best = new Worksheet(name, rows, TableDiagnostics.CreateBag());
                bestMatchCount = matchCount;
                alternatives.Clear();
            }
            else if (matchCount == bestMatchCount && matchCount > 0)
            {
                alternatives.Add(reader.Name);
            }
        }
        while (reader.NextResult());

        if (best is null)
        {
            var missing = sheetName is null ? "visible sheet" : $"sheet '{sheetName}'";
            throw new ModelException($"{file} has no {missing}; its sheets are {string.Join(", ", allNames)}");
        }

        if (alternatives.Count > 0)
        {
            best.Warnings.AddTableWarning(
                "this is the first sheet with the model's columns, but they are also in "
                + $"{string.Join(", ", alternatives)}; "
                + $"name the sheet that you mean, as in \"{file}#{alternatives[0]}\"");
        }

        return best;
    }

    private static bool IsCandidate(IExcelDataReader reader, string? sheetName) => sheetName is null
        ? reader.VisibleState is "visible" or null
        : TableCell.NormalizeSpaces(reader.Name)
            .Equals(TableCell.NormalizeSpaces(sheetName), StringComparison.OrdinalIgnoreCase);

    private static List<TableRow> ReadRows(IExcelDataReader reader, SheetScan scan)
    {
        var rows = new List<TableRow>();
        var formats = new Dictionary<string, CellFormat>();
        while (rows.Count < scan.RowCount && reader.Read())
        {
            var cells = new TableCell[Math.Min(reader.FieldCount, scan.ColumnCount)];
            for (var column = 0; column < cells.Length; column++)
            {
                var position = (rows.Count, column);
                var cell = scan.Cells.TryGetValue(position, out var found) ? found : ReadCell(reader, column, formats);
                cells[column] = scan.UncertainResults.Contains(position)
                    ? cell with { Annotation = SavedFormulaResults.Uncertain with { Unit = cell.Annotation?.Unit } }
                    : cell;
            }

            rows.Add(new TableRow(rows.Count + 1, cells) { IsHidden = reader.RowHeight == 0 });
        }

        FillMergedCells(rows, reader.MergeCells ?? []);
        rows.RemoveAll(row => row.FirstFilledIndex < 0);
        return rows;
    }

    // Copies a cell that is merged over several rows to each of those rows that has other data.
    private static void FillMergedCells(List<TableRow> rows, CellRange[] mergedRanges)
    {
        var remainingCells = (long)TableLimits.MaxCells;
        var hasData = rows.ConvertAll(row => row.FirstFilledIndex >= 0);
        foreach (var range in mergedRanges)
        {
            for (var row = range.FromRow + 1; row <= range.ToRow && row < rows.Count; row++)
            {
                // Only ranges that overlap can reach this limit, and Read reports that as a damaged workbook.
                ArgumentOutOfRangeException.ThrowIfNegative(--remainingCells);
                if (hasData[row] && range.FromColumn < rows[row].Cells.Length)
                {
                    rows[row].Cells[range.FromColumn] = rows[range.FromRow][range.FromColumn];
                }
            }
        }
    }

    private static TableCell ReadCell(IExcelDataReader reader, int column, Dictionary<string, CellFormat> formats)
    {
        CellFormat GetFormat()
        {
            var code = reader.GetNumberFormatString(column) ?? "";
            return formats.TryGetValue(code, out var format) ? format : formats[code] = CellFormat.Parse(code);
        }

        return reader.GetValue(column) switch
        {
            null => TableCell.Empty,
            double number when double.IsFinite(number) => FromNumber(number, GetFormat()),
            bool isTrue => TableCell.FromText(isTrue ? "TRUE" : "FALSE"),
            DateTime time when GetFormat().IsClock && IsOnDayZero(time) =>
                TableCell.FromText(DurationLiteral.Format(time.TimeOfDay)),
            DateTime date => new(
                date.ToString(date.TimeOfDay == default ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture),
                CellKind.Date),
            TimeSpan duration => TableCell.FromText(DurationLiteral.Format(duration)),
            var other => TableCell.FromText(Convert.ToString(other, CultureInfo.InvariantCulture)!),
        };
    }

    // Excel shows and accepts 15 significant digits. Further digits are rounding errors of its formulas.
    private static TableCell FromNumber(double number, CellFormat format) => new(
        number.ToString("G15", CultureInfo.InvariantCulture), format.IsPercent ? CellKind.Percentage : CellKind.Number)
    {
        Annotation = format.Annotation,
    };

    // The format h:mm hides whole days, so it shows the stored duration only if there are none. A workbook counts its
    // days from the end of 1899 or from 1 January 1904.
    private static bool IsOnDayZero(DateTime time) => time is { Year: 1899 } or { Year: 1904, DayOfYear: 1 };
}
