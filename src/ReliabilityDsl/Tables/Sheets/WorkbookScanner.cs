using System.Globalization;
using System.IO.Compression;
using System.Xml;

namespace ReliabilityDsl.Tables;

/// <summary>
/// Scans the XML inside an xlsx file for two things that ExcelDataReader does not do. It rejects a workbook that is too
/// large before memory is allocated for it. It also finds the cells that the library would misread: error values,
/// formulas that were never computed, and numbers with superscripts.
/// </summary>
internal sealed class WorkbookScanner
{
    /// <summary>This many cells that have only a format count as one cell. The ratio is a rough estimate.</summary>
    private const int FormattedCellsPerCell = 32;

    // The depths of the elements in <worksheet><sheetData><row><c><v>.
    private const int RowDepth = 2;
    private const int ValueDepth = 4;

    /// <summary>Five letters are already far beyond the last column, and cannot overflow an int.</summary>
    private const int MaxColumnLetters = 5;

    private const string RelationshipNamespace = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    private readonly string file;
    private readonly Dictionary<string, SheetScan> scans = [];

    /// <summary>The shared strings that <see cref="RichText"/> reads differently, by their indices.</summary>
    private readonly Dictionary<string, TableCell> styledStrings = [];

    /// <summary>It is null if the workbook has no settings for calculation, which spreadsheet programs write.</summary>
    private SavedFormulaResults? formulaResults;
    private long cellCount;

    public WorkbookScanner(string file, byte[] bytes)
    {
        this.file = file;
        using var archive = new ZipArchive(new MemoryStream(bytes));

        // ZipArchive never unpacks more than the size that an entry declares.
        var unpackedSize = archive.Entries.Sum(entry => Math.Clamp(entry.Length, 0, int.MaxValue));
        TableLimits.Check(file, unpackedSize, TableLimits.MaxUnpackedBytes, "bytes when it is unpacked");
        ScanSheets(
            archive.Entries.ToDictionary(entry => entry.FullName.Replace('\\', '/'), StringComparer.OrdinalIgnoreCase));
    }

    public SheetScan this[string sheetName] => scans[sheetName];

    private static XmlReader Open(ZipArchiveEntry part) => XmlReader.Create(
        part.Open(), new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit, CloseInput = true });

    private static IEnumerable<XmlReader> FindElements(ZipArchiveEntry part, string name)
    {
        using var xml = Open(part);
        while (xml.Read())
        {
            if (xml.NodeType == XmlNodeType.Element && xml.LocalName == name)
            {
                yield return xml;
            }
        }
    }

    // For example, "AB12" gives the index 27.
    private static int ParseColumnIndex(string reference) => reference
        .TakeWhile(char.IsAsciiLetter)
        .Take(MaxColumnLetters)
        .Aggregate(0, (column, letter) => 26 * column + (char.ToUpperInvariant(letter) - 'A' + 1)) - 1;

    private void ScanSheets(Dictionary<string, ZipArchiveEntry> parts)
    {
        if (!parts.TryGetValue("xl/workbook.xml", out var workbook))
        {
            throw new ModelException($"{file} is a zip file, but not an xlsx workbook; save it as .xlsx or CSV");
        }

        var targets = FindElements(parts["xl/_rels/workbook.xml.rels"], "Relationship")
            .ToDictionary(xml => xml["Id"]!, xml => xml["Target"]!);
        formulaResults = FindElements(workbook, "calcPr").Select(SavedFormulaResults.Read).FirstOrDefault();
        var strings = parts.TryGetValue("xl/sharedStrings.xml", out var shared) ? FindElements(shared, "si") : [];
        foreach (var (index, cell) in strings.Select(RichText.Read).Index())
        {
            if (cell is not null)
            {
                styledStrings[index.ToString(CultureInfo.InvariantCulture)] = cell.Value;
            }
        }

        var scanned = new HashSet<ZipArchiveEntry>();
        foreach (var sheet in FindElements(workbook, "sheet"))
        {
            var name = sheet["name"]!;
            var id = sheet["id", RelationshipNamespace] ?? throw new ModelException(
                $"{file} is saved as Strict Open XML; save it as an ordinary Excel workbook");
            var target = targets[id];
            var part = parts[target.StartsWith('/') ? target[1..] : "xl/" + target];
            scans[name] = scanned.Add(part) ? Scan(part) : throw new InvalidDataException("Two sheets share a part.");
        }
    }

    // In a sheet, <c> is a cell. It contains a value <v>, a formula <f> or an inline string <is>.
    private SheetScan Scan(ZipArchiveEntry part)
    {
        var cells = new Dictionary<(int Row, int Column), TableCell>();
        var results = new List<((int Row, int Column) Position, bool IsZero)>();
        var row = -1;
        var column = -1;
        string? cellType = null;
        var rowCount = 0L;
        var columnCount = 0L;
        var formattedColumnCount = 0L;
        using var xml = Open(part);
        while (xml.Read())
        {
            var name = xml.NodeType == XmlNodeType.Element && xml.Depth <= ValueDepth ? xml.LocalName : null;
            if (name is "v" or "f" or "is")
            {
                rowCount = Math.Max(rowCount, row + 1L);
                columnCount = Math.Max(columnCount, column + 1L);
            }

            switch (name)
            {
                case "row" when xml.Depth == RowDepth:
                    row = xml["r"] is { } number ? int.Parse(number, CultureInfo.InvariantCulture) - 1 : row + 1;
                    column = -1;
                    break;
                case "c":
                    column = xml["r"] is { } reference ? ParseColumnIndex(reference) : column + 1;
                    cellType = xml["t"];
                    formattedColumnCount = Math.Max(formattedColumnCount, column + 1L);
                    break;
                case "f" when xml.Depth == ValueDepth && !AcceptsEmptyResult(cellType):
                    cells[(row, column)] = SavedFormulaResults.NoValue;
                    break;
                case "is" when RichText.Read(xml) is { } styled:
                    cells[(row, column)] = styled;
                    break;
                case "v" when !xml.IsEmptyElement && xml.Read() && xml.NodeType == XmlNodeType.Text:
                    if (cells.Remove((row, column)))
                    {
                        results.Add(((row, column), xml.Value is "0" or "0.0"));
                    }

                    if (cellType == "e")
                    {
                        cells[(row, column)] = new($"the cell contains the error {xml.Value}", CellKind.Error);
                    }
                    else if (cellType == "s" && styledStrings.TryGetValue(xml.Value, out var sharedString))
                    {
                        cells[(row, column)] = sharedString;
                    }

                    break;
            }
        }

        CheckLimits(rowCount, columnCount, formattedColumnCount);
        var scan = new SheetScan((int)rowCount, (int)columnCount, cells, []);
        CheckResults(results, scan);
        return scan;
    }

    // A formula can give an empty text, but only if it was computed.
    private bool AcceptsEmptyResult(string? cellType) =>
        cellType == "inlineStr" || (cellType == "str" && formulaResults is not { AwaitsCalculation: true });

    // If some formulas have other results than 0, then a 0 may be a real result too.
    private void CheckResults(List<((int Row, int Column) Position, bool IsZero)> results, SheetScan scan)
    {
        var areAllZero = results.TrueForAll(result => result.IsZero);
        foreach (var (position, isZero) in results)
        {
            switch (formulaResults)
            {
                case { AwaitsCalculation: true } when areAllZero:
                    scan.Cells[position] = SavedFormulaResults.Placeholder;
                    break;
                case { AwaitsCalculation: true } when isZero:
                case { IsManual: true }:
                case null when areAllZero:
                    scan.UncertainResults.Add(position);
                    break;
            }
        }
    }

    // ExcelDataReader fills the whole rectangle, even if the file stores only a few of its cells.
    private void CheckLimits(long rowCount, long columnCount, long formattedColumnCount)
    {
        TableLimits.Check(file, rowCount, TableLimits.MaxRows, "rows");
        TableLimits.Check(file, formattedColumnCount, TableLimits.MaxColumns, "columns");
        cellCount += rowCount * Math.Max(columnCount, formattedColumnCount / FormattedCellsPerCell);
        TableLimits.Check(file, cellCount, TableLimits.MaxCells, "cells, including the empty cells between them");
    }
}

/// <summary>What <see cref="WorkbookScanner"/> found in one sheet.</summary>
/// <param name="RowCount">The number of rows up to the last one with content.</param>
/// <param name="ColumnCount">The number of columns up to the last one with content.</param>
/// <param name="Cells">The cells that replace those of ExcelDataReader, by their row and column indices.</param>
/// <param name="UncertainResults">The formulas whose saved results may not have been computed.</param>
internal sealed record SheetScan(
    int RowCount,
    int ColumnCount,
    Dictionary<(int Row, int Column), TableCell> Cells,
    HashSet<(int Row, int Column)> UncertainResults);
