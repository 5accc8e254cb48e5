using System.Text;

namespace ReliabilityDsl.Tables;

/// <summary>What the number format of a workbook's cell adds to the meaning of its number.</summary>
/// <param name="IsPercent">Whether the number is shown multiplied by 100, with a percent sign.</param>
/// <param name="IsClock">Whether it has hours or seconds, but no date and no AM or PM.</param>
/// <param name="Annotation">The unit that the format shows, or a warning about a text that is not understood.</param>
internal sealed record CellFormat(bool IsPercent, bool IsClock, CellAnnotation? Annotation)
{
    /// <summary>Parses a format code such as <c>0.0" days"</c> (ECMA-376, part 1, section 18.8.31).</summary>
    public static CellFormat Parse(string code)
    {
        var (symbols, text) = SplitFirstSection(code);
        var isClock = symbols.AsSpan().ContainsAny('H', 'S')
            && !symbols.AsSpan().ContainsAny('Y', 'D')
            && !symbols.Contains('/', StringComparison.Ordinal);
        return new(symbols.Contains('%', StringComparison.Ordinal), isClock, Annotate(code, symbols, text));
    }

    private static CellAnnotation? Annotate(string code, string symbols, string text)
    {
        // Each comma after the last digit divides the shown number by 1000.
        var isScaled = symbols.AsSpan(symbols.AsSpan().LastIndexOfAny("0#?") + 1) is [',', ..]
            || symbols.Contains(",.", StringComparison.Ordinal);
        if (!isScaled && !text.Any(character => char.IsLetter(character) || character is '%' or '‰'))
        {
            return null;
        }

        var hasCondition = code.Contains("[<", StringComparison.Ordinal)
            || code.Contains("[>", StringComparison.Ordinal);
        return !isScaled && !hasCondition && MeasurementUnit.Parse(text) is { } unit
            ? new(Unit: unit)
            : new(Warning: $"the number format {code} shows a unit or a scale that is not understood, so the stored "
                + "number is used; check that number, and remove the format");
    }

    // Separates the formatting symbols, in upper case, from the literal text. The first section is for positive values.
    private static (string Symbols, string Text) SplitFirstSection(string code)
    {
        var symbols = new StringBuilder();
        var text = new StringBuilder();
        var rest = code.Replace("General", "0", StringComparison.OrdinalIgnoreCase).AsSpan();
        while (rest is [not ';' and var first, ..])
        {
            var length = first switch
            {
                '"' => rest[1..].IndexOf('"') + 2,
                '[' => rest.IndexOf(']') + 1,
                '\\' or '_' or '*' => 2,
                _ => 1,
            };
            var token = rest[..Math.Clamp(length, 1, rest.Length)];
            rest = rest[token.Length..];
            if (first is '"' or '\\' or ' ' || (token.Length == 1 && !char.IsAscii(first)))
            {
                text.Append(token.Trim("\"\\"));
            }
            else if (token.Length == 1)
            {
                symbols.Append(char.ToUpperInvariant(first));
            }
        }

        return (symbols.ToString(), TableCell.NormalizeSpaces(text.ToString()));
    }
}
