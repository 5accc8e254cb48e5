using System.Text;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>The kind of content that a file stores in a cell.</summary>
internal enum CellKind
{
    /// <summary>Text as it was typed. It may represent a number.</summary>
    Text,

    /// <summary>A number in a workbook. Its text has a decimal point.</summary>
    Number,

    /// <summary>A number in a workbook that is displayed as a percentage. The text of 95% is 0.95.</summary>
    Percentage,

    /// <summary>A date or a time of day in a workbook.</summary>
    Date,

    /// <summary>A cell that has no value. Its text is the error message.</summary>
    Error,

    /// <summary>An attribute that a node or an edge of a graph does not have. Its text is the error message.</summary>
    Absent,
}

/// <summary>What a file says about a cell in addition to its content.</summary>
/// <param name="Unit">The unit that the number format shows.</param>
/// <param name="Warning">A warning that is given if the model uses the cell.</param>
internal sealed record CellAnnotation(MeasurementUnit? Unit = null, string? Warning = null);

/// <summary>One cell of a table. Its text has no spaces at the ends, and single spaces between words.</summary>
internal readonly record struct TableCell(string Text, CellKind Kind)
{
    private const int MaxQuotedLength = 40;

    public static TableCell Empty => new("", CellKind.Text);

    public CellAnnotation? Annotation { get; init; }

    public bool IsEmpty => Text.Length == 0;

    public bool IsDash => Text is "-" or "--" or "–" or "—" or "−";

    public bool IsNumber => NumberLiteral.Parse(this).IsNumber;

    /// <summary>Whether it is a spreadsheet error, such as <c>#DIV/0!</c> or <c>#N/A</c>, in any language.</summary>
    public bool IsError => Kind is CellKind.Error or CellKind.Absent
        || Text is ['#', >= 'A' or '#', .., '!' or '?' or '#']
        || Text is "#N/A" or "#NV" or "#N/D" or "#N/B" or "#I/T" or "#Н/Д";

    /// <summary>Whether it is empty, or says in some other way that there is no value.</summary>
    public bool IsMissing => IsEmpty || IsDash || IsError
        || Text is "n/a" or "N/A" or "n.a." or "N.A." or "?" or "NaN" or "nan" or "NULL";

    /// <summary>The text for a message: in quotes, and shortened if it is long.</summary>
    public string Quoted => Text.Length <= MaxQuotedLength ? $"'{Text}'" : $"'{Text[..MaxQuotedLength]}…'";

    public static TableCell FromText(string text) => new(NormalizeSpaces(text), CellKind.Text);

    /// <summary>Replaces full-width characters, typographic dashes and typographic apostrophes by ASCII.</summary>
    public static string NormalizeSymbols(string text) =>
        Ascii.IsValid(text) ? text : string.Concat(text.Select(NormalizeSymbol));

    /// <summary>
    /// Trims the text, replaces other white space by single spaces, drops invisible characters, and composes accents.
    /// </summary>
    public static string NormalizeSpaces(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange('!', '~'))
        {
            return text;
        }

        var result = new StringBuilder(text.Length);
        var needsSpace = false;
        foreach (var character in text)
        {
            if (char.IsWhiteSpace(character))
            {
                needsSpace = result.Length > 0;
            }
            else if (!IsInvisible(character))
            {
                result.Append(' ', needsSpace ? 1 : 0).Append(character);
                needsSpace = false;
            }
        }

        return UnicodeNormalization.compose(result.ToString());
    }

    /// <summary>Returns the error message for a cell that has no value, or null if it has one.</summary>
    public string? DescribeMissingValue() => this switch
    {
        { Kind: CellKind.Error or CellKind.Absent } => Text,
        { IsEmpty: true } => "the cell is empty",
        { IsError: true } => $"the cell contains the error {Text}",
        { IsMissing: true } => $"the cell contains {Quoted}, but the model needs a value",
        _ => null,
    };

    // The soft hyphen, the characters of zero width, and the marks for the direction of writing.
    private static bool IsInvisible(char character) => character is '\u00AD' or '\u200B' or '\u200E' or '\u200F'
        or (>= '\u202A' and <= '\u202E') or (>= '\u2060' and <= '\u2069') or '\uFEFF';

    private static char NormalizeSymbol(char character) => character switch
    {
        '−' or '–' or '‐' or '‑' or '‒' or '—' => '-',
        '’' or 'ʼ' => '\'',
        >= '！' and <= '～' => (char)(character - '！' + '!'),
        _ => character,
    };
}
