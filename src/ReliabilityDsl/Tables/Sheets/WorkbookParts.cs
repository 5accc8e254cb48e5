using System.Globalization;
using System.IO.Compression;
using System.Xml;

namespace ReliabilityDsl.Tables;

/// <summary>
/// A first look inside an xlsx file, for what ExcelDataReader does not do: it refuses what is too large before anything is built,
/// and finds the errors and uncomputed formulas that would otherwise pass for empty cells.
/// </summary>
internal sealed class WorkbookParts
{
    private const int FormatsPerCell = 32;

    private readonly string file;
    private readonly Dictionary<string, SheetSurvey> surveys = [];
    private long cells;

    public WorkbookParts(string file, byte[] bytes)
    {
        this.file = file;
        using var archive = new ZipArchive(new MemoryStream(bytes));

        // No entry unpacks to more than the size that it declares.
        var unpacked = archive.Entries.Sum(entry => Math.Clamp(entry.Length, 0, int.MaxValue));
        TableLimits.Require(file, unpacked, TableLimits.UnpackedBytes, "bytes when it is unpacked");
        var parts = archive.Entries.ToDictionary(entry => entry.FullName.Replace('\\', '/'), StringComparer.OrdinalIgnoreCase);
        if (!parts.TryGetValue("xl/workbook.xml", out var workbook))
        {
            throw new ModelException($"{file} is a zip file, but no xlsx workbook; save it as .xlsx or CSV");
        }

        var targets = Elements(parts["xl/_rels/workbook.xml.rels"], "Relationship").ToDictionary(xml => xml["Id"]!, xml => xml["Target"]!);
        var seen = new HashSet<ZipArchiveEntry>();
        foreach (var sheet in Elements(workbook, "sheet"))
        {
            var name = sheet["name"]!;
            var target = targets[sheet["id", "http://schemas.openxmlformats.org/officeDocument/2006/relationships"] ?? throw Strict()];
            var part = parts[target.StartsWith('/') ? target[1..] : "xl/" + target];
            surveys[name] = seen.Add(part) ? Scan(part) : throw new InvalidDataException("Two sheets share a part.");
        }
    }

    public SheetSurvey this[string sheet] => surveys[sheet];

    private static XmlReader Open(ZipArchiveEntry part) =>
        XmlReader.Create(part.Open(), new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit, CloseInput = true });

    private static IEnumerable<XmlReader> Elements(ZipArchiveEntry part, string name)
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

    // "AB12" is in column 27.
    private static int ColumnOf(string reference) =>
        reference.TakeWhile(char.IsAsciiLetter).Take(5).Aggregate(0, (column, letter) => 26 * column + (letter & 31)) - 1;

    private ModelException Strict() => new($"{file} is saved as Strict Open XML; save it as an ordinary Excel workbook");

    private SheetSurvey Scan(ZipArchiveEntry part)
    {
        var found = new Dictionary<(int Row, int Column), string>();
        var (row, column, type) = (-1, -1, (string?)null);
        var (height, width, formatted) = (0L, 0L, 0L);
        using var xml = Open(part);
        while (xml.Read())
        {
            var name = xml.NodeType == XmlNodeType.Element && xml.Depth <= 4 ? xml.LocalName : null;
            if (name is "v" or "f" or "is")
            {
                (height, width) = (Math.Max(height, row + 1L), Math.Max(width, column + 1L));
            }

            switch (name)
            {
                case "row" when xml.Depth == 2:
                    (row, column) = (xml["r"] is { } number ? int.Parse(number, CultureInfo.InvariantCulture) - 1 : row + 1, -1);
                    break;
                case "c":
                    (column, type) = (xml["r"] is { } reference ? ColumnOf(reference) : column + 1, xml["t"]);
                    formatted = Math.Max(formatted, column + 1L);
                    break;
                case "f" when xml.Depth == 4 && type is not ("str" or "inlineStr"):
                    found[(row, column)] = "its formula has no saved value; open the workbook in a spreadsheet program, and save it";
                    break;
                case "v" when !xml.IsEmptyElement && xml.Read() && xml.NodeType == XmlNodeType.Text:
                    found.Remove((row, column));
                    if (type == "e")
                    {
                        found[(row, column)] = $"the cell holds the error {xml.Value}";
                    }

                    break;
            }
        }

        // The library fills in the whole rectangle, however few of its cells are stored. Those that have only a format cost it little.
        TableLimits.Require(file, height, TableLimits.Rows, "rows");
        TableLimits.Require(file, formatted, TableLimits.Columns, "columns");
        cells += height * Math.Max(width, formatted / FormatsPerCell);
        TableLimits.Require(file, cells, TableLimits.Cells, "cells, counting the empty ones between them");
        return new SheetSurvey((int)height, (int)width, found);
    }
}

/// <param name="Height">The rows up to the last with content.</param>
/// <param name="Width">The same for columns.</param>
/// <param name="Faults">Why a cell has no value, by its row and column from 0.</param>
internal sealed record SheetSurvey(int Height, int Width, Dictionary<(int Row, int Column), string> Faults);
