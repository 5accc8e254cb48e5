using System.Text;
using System.Text.Unicode;
using ReliabilityDsl.Files;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.FaultTrees;

/// <summary>The decoded text of one XML file of a model.</summary>
internal sealed class XmlFile(string name, string text)
{
    /// <summary>The name of the file in messages.</summary>
    public string Name { get; } = name;

    /// <summary>The text, without a byte-order mark.</summary>
    public string Text { get; } = text.TrimStart('\uFEFF');

    /// <summary>The text with an index of its lines. It is created only when a diagnostic needs it.</summary>
    public SourceText Source => field ??= new SourceText(Name, Text);

    /// <exception cref="ModelException">The bytes are not text.</exception>
    public static string Decode(byte[] bytes)
    {
        if (Array.IndexOf(bytes, (byte)0) < 0 && Utf8.IsValid(bytes))
        {
            return Encoding.UTF8.GetString(bytes);
        }

        var codePage = XmlInput.IsLegacyEncoding(bytes) ? XmlInput.GetDeclaredCodePage(bytes) : null;
        return codePage?.GetString(bytes) ?? DecodeLikeRelText(bytes);
    }

    // This is a separate method so that reading a UTF-8 file does not load the assembly of the language.
    private static string DecodeLikeRelText(byte[] bytes) => Decoding.decode(bytes);
}
