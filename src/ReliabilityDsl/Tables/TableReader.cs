using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>Detects the format of a table file from its content or its extension, and reads it.</summary>
internal static class TableReader
{
    /// <summary>Reads a table. An invalid cell causes an error only when the model reads that cell.</summary>
    /// <exception cref="ModelException">The file is not a valid table.</exception>
    /// <exception cref="LimitException">The file exceeds one of the <see cref="TableLimits"/>.</exception>
    public static Table Read(string file, byte[] bytes, ColumnUse[] uses, string? sheet = null) => bytes switch
    {
        // These are the signatures of a zip archive, a Microsoft compound file and a gzip file.
        [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..] => WorkbookReader.Read(file, bytes, uses, sheet).ToTable(uses),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => throw new ModelException(
            $"{file} is an old .xls workbook, or has a password; save it as .xlsx without a password, or as CSV"),
        [0x1F, 0x8B, ..] => throw new ModelException($"{file} is compressed with gzip; unpack it first"),
        _ => ReadText(file, bytes, uses, sheet),
    };

    private static Table ReadText(string file, byte[] bytes, ColumnUse[] uses, string? part)
    {
        var warnings = TableDiagnostics.CreateBag();
        var text = TableTextDecoder.Decode(file, bytes, uses, warnings);
        var start = text.AsSpan().TrimStart();
        if (start.IsEmpty)
        {
            throw new ModelException($"{file} is empty");
        }

        var extension = Path.GetExtension(file).ToUpperInvariant();
        if (IsMarkup(start) || extension == ".GRAPHML")
        {
            return GraphMlReader.Read(file, text, warnings).ToTable(uses, part);
        }

        if (GmlReader.Recognizes(start) || extension == ".GML")
        {
            return GmlReader.Read(file, text, warnings).ToTable(uses, part);
        }

        if (DimacsReader.Recognizes(start) || extension is ".MAX" or ".DIMACS")
        {
            var needsNodes = "nodes".Equals(part?.Trim(), StringComparison.OrdinalIgnoreCase);
            return DimacsReader.Read(file, text, warnings, needsNodes).ToTable(uses, part);
        }

        return part is null
            ? DelimitedTextReader.Read(file, text, uses, warnings).ToTable(uses)
            : throw new ModelException($"{file} is not a workbook, so it has no sheet '{part}'");
    }

    // HTML is included so that it gets the error message of the GraphML reader, and is not read as CSV.
    private static bool IsMarkup(ReadOnlySpan<char> start) => start is ['<', '?' or '!', ..]
        || start.StartsWith("<graphml")
        || start.StartsWith("<html", StringComparison.OrdinalIgnoreCase);
}
