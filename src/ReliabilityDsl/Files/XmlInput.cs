using System.Text;
using System.Text.Unicode;
using System.Xml;

namespace ReliabilityDsl.Files;

/// <summary>What the readers of XML share.</summary>
internal static class XmlInput
{
    private const int LongestDeclaration = 200;

    /// <summary>With these a reader opens nothing else: there is no resolver, and a DTD is skipped.</summary>
    public static XmlReaderSettings Offline() => new() { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null };

    /// <summary>Whether the first sign is a <c>&lt;</c>, in any encoding. No .rel model starts so.</summary>
    public static bool IsXml(ReadOnlySpan<byte> bytes)
    {
        foreach (var sign in bytes)
        {
            if (sign is not (0 or 9 or 10 or 13 or 32 or 0xEF or 0xBB or 0xBF or 0xFE or 0xFF))
            {
                return sign == '<';
            }
        }

        return false;
    }

    public static bool IsXml(string text) => text.AsSpan().TrimStart('\uFEFF').TrimStart() is ['<', ..];

    /// <summary>Whether the bytes can only be in a legacy code page: they have no byte-order mark, and are no form of Unicode.</summary>
    public static bool IsLegacy(ReadOnlySpan<byte> bytes) =>
        bytes is not [0xEF or 0xFE or 0xFF, 0xBB or 0xFE or 0xFF, ..] && !Utf8.IsValid(bytes) && !bytes.Contains((byte)0);

    /// <summary>It counts only for legacy bytes, since an editor that saves as Unicode leaves the declaration as it was.</summary>
    public static Encoding? DeclaredCodePage(ReadOnlySpan<byte> bytes) =>
        Encoding.Latin1.GetString(bytes[..Math.Min(bytes.Length, LongestDeclaration)]).TrimStart().Split('>')[0] is ['<', '?', ..] tag
        && tag.Split("encoding") is [_, var rest] && rest.Split('"', '\'') is [_, var page, _, ..]
            ? CodePagesEncodingProvider.Instance.GetEncoding(page)
            : null;

    /// <summary>The reader's message without the position at its end.</summary>
    public static string Cause(XmlException malformed) => malformed.Message.Split($" Line {malformed.LineNumber},")[0].TrimEnd('.');
}
