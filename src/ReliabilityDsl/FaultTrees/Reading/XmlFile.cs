using System.Text;
using System.Text.Unicode;
using ReliabilityDsl.Files;
using ReliabilityDsl.Language;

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
