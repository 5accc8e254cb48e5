using System.Text;
using System.Text.Unicode;
using System.Xml;

namespace ReliabilityDsl.Files;

/// <summary>The code that the readers of Open-PSA and GraphML share: detection, encodings and settings.</summary>
internal static class XmlInput
{
    private const int MaxDeclarationLength = 200;

    /// <summary>Creates settings with which a reader skips the DTD, and never opens another file or a URL.</summary>
    public static XmlReaderSettings CreateOfflineSettings() =>
        new() { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null };

    /// <summary>Returns whether the text starts with <c>&lt;</c>, in any encoding. A .rel model never does.</summary>
    public static bool IsXml(ReadOnlySpan<byte> bytes)
    {
        foreach (var value in bytes)
        {
            // Zero bytes are part of UTF-16 and UTF-32 characters.
            var isSpaceOrZero = (char)value is '\0' or '\t' or '\n' or '\r' or ' ';
            var isInByteOrderMark = value is 0xEF or 0xBB or 0xBF or 0xFE or 0xFF;
            if (!isSpaceOrZero && !isInByteOrderMark)
            {
                return value == '<';
            }
        }

        return false;
    }

    public static bool IsXml(string text) => text.AsSpan().TrimStart('\uFEFF').TrimStart() is ['<', ..];

    /// <summary>Returns whether the bytes have no byte-order mark, and cannot be UTF-8, UTF-16 or UTF-32.</summary>
    public static bool IsLegacyEncoding(ReadOnlySpan<byte> bytes) =>
        bytes is not [0xEF or 0xFE or 0xFF, 0xBB or 0xFE or 0xFF, ..]
        && !Utf8.IsValid(bytes)
        && !bytes.Contains((byte)0);

    /// <summary>
    /// Returns the code page in the XML declaration. Use it only if <see cref="IsLegacyEncoding"/> is true, because an
    /// editor that saves a file as Unicode does not update the declaration.
    /// </summary>
    public static Encoding? GetDeclaredCodePage(ReadOnlySpan<byte> bytes)
    {
        var start = Encoding.Latin1.GetString(bytes[..Math.Min(bytes.Length, MaxDeclarationLength)]);
        return start.TrimStart().Split('>')[0] is ['<', '?', ..] declaration
            && declaration.Split("encoding") is [_, var rest]
            && rest.Split('"', '\'') is [_, var name, _, ..]
                ? CodePagesEncodingProvider.Instance.GetEncoding(name)
                : null;
    }

    public static string GetMessageWithoutPosition(XmlException error) =>
        error.Message.Split($" Line {error.LineNumber},")[0].TrimEnd('.');
}
