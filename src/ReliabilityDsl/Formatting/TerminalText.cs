using System.Globalization;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.Formatting;

/// <summary>Makes text safe for a terminal, and measures its width there.</summary>
internal static class TerminalText
{
    /// <summary>Whether it could move the cursor, change colours or change the direction of writing.</summary>
    public static bool IsControl(char character) => character is < ' ' or > '~' && char.GetUnicodeCategory(character)
        is UnicodeCategory.Control or UnicodeCategory.Format
        or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;

    public static string Printable(string text) => IsPlain(text) ? text : Display.printable(text);

    /// <summary>The number of columns that a printable text takes.</summary>
    public static int Width(string text) => IsPlain(text) ? text.Length : Display.width(text);

    // Latin and Greek letters, and mathematical signs: all that our own text is made of.
    private static bool IsPlain(string text)
    {
        foreach (var character in text)
        {
            if (character
                is not ((>= ' ' and <= '~') or (>= '°' and <= 'ÿ') or (>= 'Α' and <= 'ω') or (>= '∀' and <= '▏')))
            {
                return false;
            }
        }

        return true;
    }
}
