using System.Text;
using System.Text.Unicode;
using ReliabilityDsl.Language;
using ReliabilityDsl.Loading;

namespace ReliabilityDsl.FaultTrees;

/// <summary>The text of one file of a model.</summary>
/// <param name="name">The name that messages give.</param>
/// <param name="text">Without a byte-order mark.</param>
internal sealed class XmlFile(string name, string text)
{
    public string Name { get; } = name;

    public string Text { get; } = text;

    /// <summary>The text by lines, which only a message needs.</summary>
    public SourceText Lines => field ??= new SourceText(Name, Text);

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

    /// <exception cref="ModelException">The bytes are not text.</exception>
    public static XmlFile Decode(string name, byte[] bytes)
    {
        var text = Array.IndexOf(bytes, (byte)0) < 0 && Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes)
            : XmlInput.IsLegacy(bytes) && XmlInput.DeclaredCodePage(bytes) is { } page ? page.GetString(bytes)
            : AsEditorsSave(bytes);
        return new XmlFile(name, text.TrimStart('\uFEFF'));
    }

    // A method of its own, so that a file in UTF-8 does not wait for the language's assembly to load.
    private static string AsEditorsSave(byte[] bytes) => Decoding.decode(bytes);
}
