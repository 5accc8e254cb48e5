using System.Text;

namespace ReliabilityDsl.Tables;

internal enum CellKind
{
    /// <summary>As someone typed it. It may spell a number.</summary>
    Text,

    /// <summary>Stored as a number, and spelt here with a decimal point.</summary>
    Number,

    /// <summary>The same, and shown as a percentage: 0.95 for 95%.</summary>
    Percentage,

    /// <summary>A date or a time of day.</summary>
    Date,

    /// <summary>It has no value, and its text says why.</summary>
    Fault,
}

/// <summary>One cell. Its text has single spaces between its words, and none around them.</summary>
internal readonly record struct Cell(string Text, CellKind Kind)
{
    private const int LongestQuote = 40;

    public static Cell Empty => new("", CellKind.Text);

    public bool IsEmpty => Text.Length == 0;

    public bool IsDash => Text is "-" or "--" or "–" or "—" or "−";

    public bool IsNumber => Numeral.Of(this).IsNumber;

    /// <summary>Whether it is a spreadsheet's error, such as <c>#DIV/0!</c> or <c>#N/A</c>, in any language.</summary>
    public bool IsError => Kind == CellKind.Fault
        || Text is ['#', >= 'A' or '#', .., '!' or '?' or '#'] or "#N/A" or "#NV" or "#N/D" or "#N/B" or "#I/T" or "#Н/Д";

    /// <summary>Whether it says in some way that there is no value.</summary>
    public bool IsMissing => IsEmpty || IsDash || IsError || Text is "n/a" or "N/A" or "n.a." or "N.A." or "?" or "NaN" or "nan" or "NULL";

    /// <summary>For a message: in quotes, and cut if it is long.</summary>
    public string Quoted => Text.Length <= LongestQuote ? $"'{Text}'" : $"'{Text[..LongestQuote]}…'";

    public static Cell Of(string text) => new(Tidy(text), CellKind.Text);

    /// <summary>Puts ASCII for full-width characters, and for the typographer's minus and apostrophe.</summary>
    public static string Narrow(string text) => Ascii.IsValid(text) ? text : string.Concat(text.Select(character => character switch
    {
        '−' or '–' or '‐' or '‑' => '-',
        '’' or 'ʼ' => '\'',
        >= '！' and <= '～' => (char)(character - '！' + '!'),
        _ => character,
    }));

    /// <summary>Makes each run of spaces and line breaks of any kind one space, and drops what cannot be seen.</summary>
    public static string Tidy(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange('!', '~'))
        {
            return text;
        }

        var (tidy, wantsSpace) = (new StringBuilder(text.Length), false);
        foreach (var character in text)
        {
            if (char.IsWhiteSpace(character))
            {
                wantsSpace = tidy.Length > 0;
            }
            else if (character is not ('\u00AD' or '\u200B' or '\u200E' or '\u200F' or '\u2060' or '\uFEFF'))
            {
                tidy.Append(' ', wantsSpace ? 1 : 0).Append(character);
                wantsSpace = false;
            }
        }

        return tidy.ToString();
    }
}
