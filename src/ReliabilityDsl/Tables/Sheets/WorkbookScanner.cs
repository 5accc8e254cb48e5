using System.Globalization;
using System.IO.Compression;
using System.Xml;

namespace ReliabilityDsl.Tables;

/// <summary>
/// Scans the XML inside an xlsx file for two things that ExcelDataReader does not do. It rejects a workbook that is too
/// large before memory is allocated for it. It also finds error values and formulas that were never computed, which
/// would otherwise be read as empty cells.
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

    private const string UncomputedFormula =
        "its formula has no saved value; open the workbook in a spreadsheet program, and save it";

    private readonly string file;
    private readonly Dictionary<string, SheetScan> scans = [];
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
        var errors = new Dictionary<(int Row, int Column), string>();
        var (row, column) = (-1, -1);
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
                case "f" when xml.Depth == ValueDepth && cellType is not ("str" or "inlineStr"):
                    errors[(row, column)] = UncomputedFormula;
                    break;
                case "v" when !xml.IsEmptyElement && xml.Read() && xml.NodeType == XmlNodeType.Text:
                    errors.Remove((row, column));
                    if (cellType == "e")
                    {
                        errors[(row, column)] = $"the cell contains the error {xml.Value}";
                    }

                    break;
            }
        }

        CheckLimits(rowCount, columnCount, formattedColumnCount);
        return new SheetScan((int)rowCount, (int)columnCount, errors);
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
/// <param name="CellErrors">The message for each cell that has no value, by its row and column indices.</param>
internal sealed record SheetScan(int RowCount, int ColumnCount, Dictionary<(int Row, int Column), string> CellErrors);
