using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>Tells the format of a table by its content, and where that is silent by the file's name.</summary>
internal static class TableFile
{
    /// <exception cref="ModelException">The file is no table. A bad cell is an error only once it is asked for.</exception>
    /// <exception cref="LimitException">It passes one of the <see cref="TableLimits"/>.</exception>
    public static Table Read(string file, byte[] bytes, ColumnUse[] uses, string? sheet = null) => bytes switch
    {
        [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..] => Workbook.Read(file, bytes, uses, sheet).ToTable(uses),
        [0xD0, 0xCF, 0x11, 0xE0, ..] =>
            throw new ModelException($"{file} is an old .xls workbook, or has a password; save it as .xlsx with none, or as CSV"),
        [0x1F, 0x8B, ..] => throw new ModelException($"{file} is compressed with gzip; unpack it first"),
        _ when sheet is not null => throw new ModelException($"{file} is no workbook, so it has no sheet '{sheet}'"),
        _ => OfText(file, FileText.Decode(file, bytes, uses), uses),
    };

    private static Table OfText(string file, string text, ColumnUse[] uses)
    {
        var start = text.AsSpan().TrimStart();
        var extension = Path.GetExtension(file).ToUpperInvariant();
        return start.IsEmpty ? throw new ModelException($"{file} is empty")
            : IsMarkup(start) || extension == ".GRAPHML" ? GraphMl.Read(file, text).ToTable(uses)
            : Gml.Opens(start) || extension == ".GML" ? Gml.Read(file, text).ToTable(uses)
            : Dimacs.Opens(start) || extension is ".MAX" or ".DIMACS" ? Dimacs.Read(file, text).ToTable(uses)
            : DelimitedText.Read(file, text, uses).ToTable(uses);
    }

    private static bool IsMarkup(ReadOnlySpan<char> start) =>
        start is ['<', '?' or '!', ..] || start.StartsWith("<graphml") || start.StartsWith("<html", StringComparison.OrdinalIgnoreCase);
}
