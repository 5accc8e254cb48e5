using System.Buffers;
using System.Text;
using System.Text.Unicode;
using ReliabilityDsl.Engine.Diagnostics;
using ReliabilityDsl.Files;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>
/// Decodes the text of a table file. A legacy code page has no byte-order mark, so it is found from the XML declaration
/// or from the column names that the model uses.
/// </summary>
internal static class TableTextDecoder
{
    /// <summary>The column names are searched for in this many bytes at the start of the file.</summary>
    private const int SampleLength = 1 << 16;

    /// <summary>Control-Z, which DOS programs write at the end of a file.</summary>
    private const char DosEndOfFile = '\x1a';

    /// <summary>The code pages of Windows, DOS and classic Mac OS. If several fit, the first is used.</summary>
    private static readonly int[] CodePages =
        [1252, 1250, 1251, 1253, 1254, 1257, 1255, 1256, 932, 936, 949, 950, 874, 850, 852, 866, 10000];

    private static readonly SearchValues<byte> CellEnds = SearchValues.Create("\r\n\t,;|\""u8);

    public static string Decode(string file, byte[] bytes, ColumnUse[] uses, DiagnosticBag warnings)
    {
        try
        {
            var codePage = XmlInput.IsLegacyEncoding(bytes)
                ? XmlInput.GetDeclaredCodePage(bytes) ?? GuessCodePage(bytes, uses)
                : null;
            var text = codePage?.GetString(bytes) ?? Decoding.decode(bytes);
            return (DecodeMixed(bytes, codePage, warnings) ?? text).TrimEnd(DosEndOfFile);
        }
        catch (ModelException error)
        {
            throw new ModelException($"{file}: {error.Message}");
        }
    }

    // Rows from two programs give a file that is partly UTF-8. Returns null for any other file.
    private static string? DecodeMixed(ReadOnlySpan<byte> bytes, Encoding? codePage, DiagnosticBag warnings)
    {
        if (Utf8.IsValid(bytes) || bytes.Contains((byte)0) || codePage is { IsSingleByte: false })
        {
            return null;
        }

        codePage ??= CodePagesEncodingProvider.Instance.GetEncoding(CodePages[0])!;
        var text = new StringBuilder(bytes.Length);
        var hasUtf8 = false;
        while (!bytes.IsEmpty)
        {
            var cell = bytes.IndexOfAny(CellEnds) is >= 0 and var end ? bytes[..(end + 1)] : bytes;
            var isUtf8 = Utf8.IsValid(cell);
            hasUtf8 |= isUtf8 && !Ascii.IsValid(cell);
            text.Append((isUtf8 ? Encoding.UTF8 : codePage).GetString(cell));
            bytes = bytes[cell.Length..];
        }

        if (!hasUtf8)
        {
            return null;
        }

        warnings.AddTableWarning(
            $"the file mixes UTF-8 with another encoding, which is read as {codePage.WebName}; "
            + "check the names, and save the file as UTF-8");
        return text.ToString().TrimStart('\uFEFF');
    }

    // Returns the code page in which most of the non-ASCII column names appear.
    private static Encoding? GuessCodePage(byte[] bytes, ColumnUse[] uses)
    {
        string[] names = [.. uses.Select(use => use.Name).Where(name => !Ascii.IsValid(name))];
        if (names.Length == 0)
        {
            return null;
        }

        return CodePages.Select(page => CodePagesEncodingProvider.Instance.GetEncoding(page)!).MaxBy(encoding =>
        {
            var sample = encoding.GetString(bytes, 0, Math.Min(bytes.Length, SampleLength));
            return names.Count(name => sample.Contains(name, StringComparison.OrdinalIgnoreCase));
        });
    }
}
