using System.Globalization;
using System.IO.Compression;
using System.Security;

namespace ReliabilityDsl.Tests.Tables;

/// <summary>
/// Writes xlsx workbooks. A cell is a number or a text. If it starts with a space, it is the raw XML that follows
/// <c>&lt;c r="A1"</c>.
/// </summary>
internal static class Xlsx
{
    public const string Date = " s=\"1\"", Percent = " s=\"2\"";

    private const string Styles = "<cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"14\"/><xf numFmtId=\"10\"/></cellXfs>";
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Package = "http://schemas.openxmlformats.org/package/2006/relationships";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    /// <summary>Writes a sheet from lines with | between the cells. A row that starts with ~ is hidden.</summary>
    public static string Sheet(string lines, string after = "") =>
        $"<worksheet xmlns=\"{Main}\"><sheetData>{string.Concat(lines.Split('\n').Select(Row))}"
        + $"</sheetData>{after}</worksheet>";

    public static byte[] Workbook(string lines) => Workbook(("Data", Sheet(lines)));

    /// <summary>Returns a copy of a workbook in which a text is replaced in all parts.</summary>
    public static byte[] Replace(byte[] book, string text, string replacement)
    {
        using var archive = new ZipArchive(new MemoryStream(book));
        return Zip([.. archive.Entries.Select(entry =>
        {
            using var reader = new StreamReader(entry.Open());
            return (entry.FullName, reader.ReadToEnd().Replace(text, replacement, StringComparison.Ordinal));
        })]);
    }

    /// <summary>Returns a copy of a workbook in which the style <see cref="Date"/> has another format.</summary>
    public static byte[] WithFormat(byte[] book, string code) => Replace(
        book,
        Styles,
        $"<numFmts><numFmt numFmtId=\"164\" formatCode=\"{SecurityElement.Escape(code)}\"/></numFmts>"
            + Styles.Replace("14", "164", StringComparison.Ordinal));

    /// <summary>Writes a workbook. A sheet whose name starts with ~ is hidden.</summary>
    public static byte[] Workbook(params (string Name, string Xml)[] sheets)
    {
        var listed = sheets.Select((sheet, i) =>
            $"<sheet name=\"{sheet.Name}\" sheetId=\"{i + 1}\" r:id=\"r{i}\""
            + $"{(sheet.Name[0] == '~' ? " state=\"hidden\"" : "")}/>");
        var related = sheets.Select((_, i) =>
            $"<Relationship Id=\"r{i}\" Type=\"{Relations}/worksheet\" Target=\"worksheets/s{i}.xml\"/>");
        return Zip(
        [
            ("xl/workbook.xml", $"<workbook xmlns=\"{Main}\" xmlns:r=\"{Relations}\">"
                + $"<sheets>{string.Concat(listed)}</sheets><calcPr/></workbook>"),
            ("xl/_rels/workbook.xml.rels",
                $"<Relationships xmlns=\"{Package}\">{string.Concat(related)}</Relationships>"),
            ("xl/sharedStrings.xml", $"<sst xmlns=\"{Main}\"><si><t>shared</t></si></sst>"),
            ("xl/styles.xml",
                $"<styleSheet xmlns=\"{Main}\">{Styles}</styleSheet>"),
            .. sheets.Select((sheet, i) => ($"xl/worksheets/s{i}.xml", sheet.Xml)),
        ]);
    }

    public static byte[] Zip((string Name, string Text)[] parts)
    {
        var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in parts)
            {
                var entry = archive.CreateEntry(name, CompressionLevel.Fastest);
                entry.LastWriteTime = new DateTime(2020, 1, 1);
                using var writer = new StreamWriter(entry.Open());
                writer.Write(text);
            }
        }

        return bytes.ToArray();
    }

    private static string Row(string line, int row)
    {
        var cells = line.TrimStart('~').Split('|')
            .Select((cell, column) =>
                cell.Length == 0 ? "" : $"<c r=\"{(char)('A' + column)}{row + 1}\"{Content(cell)}</c>");
        return $"<row r=\"{row + 1}\"{(line.StartsWith('~') ? " hidden=\"1\"" : "")}>{string.Concat(cells)}</row>";
    }

    private static string Content(string cell) => cell switch
    {
        [' ', ..] => cell,
        _ when double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out _) => $"><v>{cell}</v>",
        _ => $" t=\"inlineStr\"><is><t>{cell.TrimStart('\'')}</t></is>",
    };
}
