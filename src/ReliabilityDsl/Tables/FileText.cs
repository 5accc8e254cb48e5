using System.Text;
using ReliabilityDsl.Files;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>Decodes a file. A legacy code page has no mark, but an XML declaration or the model's column names may tell it.</summary>
internal static class FileText
{
    private const int HeadBytes = 1 << 16;

    /// <summary>Those of Windows, DOS and the old Mac, the commonest first.</summary>
    private static readonly int[] CodePages =
        [1252, 1250, 1251, 1253, 1254, 1257, 1255, 1256, 932, 936, 949, 950, 874, 850, 852, 866, 10000];

    public static string Decode(string file, byte[] bytes, ColumnUse[] uses)
    {
        try
        {
            var encoding = XmlInput.IsLegacy(bytes) ? XmlInput.DeclaredCodePage(bytes) ?? Spelling(bytes, uses) : null;

            // DOS ends a file with control-Z.
            return (encoding?.GetString(bytes) ?? Decoding.decode(bytes)).TrimEnd('\x1a');
        }
        catch (ModelException fault)
        {
            throw new ModelException($"{file}: {fault.Message}");
        }
    }

    private static Encoding? Spelling(byte[] bytes, ColumnUse[] uses)
    {
        string[] names = [.. uses.Select(use => use.Name).Where(name => !Ascii.IsValid(name))];
        return names.Length == 0 ? null : CodePages.Select(page => CodePagesEncodingProvider.Instance.GetEncoding(page)!).MaxBy(encoding =>
        {
            var head = encoding.GetString(bytes, 0, Math.Min(bytes.Length, HeadBytes));
            return names.Count(name => head.Contains(name, StringComparison.OrdinalIgnoreCase));
        });
    }
}
