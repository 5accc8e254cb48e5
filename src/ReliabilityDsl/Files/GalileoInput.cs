using System.Text;
using System.Text.RegularExpressions;

namespace ReliabilityDsl.Files;

/// <summary>Recognises a Galileo file: it ends in .dft, or has a <c>toplevel</c> statement and is not .rel.</summary>
internal static partial class GalileoInput
{
    public static bool IsGalileo(string file, string text) => HasExtension(file, ".dft")
        || (!HasExtension(file, ".rel") && text.Contains("toplevel", StringComparison.Ordinal) && HasTopLevel(text));

    public static bool IsGalileo(string file, byte[] bytes) =>
        IsGalileo(file, bytes.AsSpan().IndexOf("toplevel"u8) < 0 ? "" : Encoding.UTF8.GetString(bytes));

    private static bool HasExtension(string file, string extension) =>
        file.EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    // This is a separate method so that other models do not load the library of regular expressions.
    private static bool HasTopLevel(string text) => TopLevelPattern().IsMatch(text);

    [GeneratedRegex(
        """^(?:[^#\n]*(?:;|\*/))?[ \t\uFEFF]*toplevel\s+(?:"[^"\n]*"|[^\s;=]+)\s*;""", RegexOptions.Multiline)]
    private static partial Regex TopLevelPattern();
}
