using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports;

/// <summary>Formats measures, names and numbers for the text of a report.</summary>
internal static class ReportText
{
    private const int MaxLabelLength = 28;
    private const int ShortValueDigits = 3;

    public static string Title(Measure measure) => measure.Name switch
    {
        "mean" => "Mean output",
        "mttf" => "Mean time to failure",
        "n-birnbaum" => "Next-state importance",
        "p-birnbaum" => "Previous-state importance",
        "n-birnbaum-effect" => "Next-state effect",
        "p-birnbaum-effect" => "Previous-state effect",
        "birnbaum" => "Birnbaum importance",
        "vesely-fussell" => "Vesely–Fussell importance",
        "barlow-proschan" => "Barlow–Proschan importance",
        "hellmich-berg" => "Hellmich–Berg importance",
        "hellmich-berg-rate" => "Hellmich–Berg rate",
        "natvig" => "Natvig importance",
        "raw" => "Risk achievement worth",
        "rrw" => "Risk reduction worth",
        "b1" or "b1-scaled" => "Effect on availability",
        "b2" or "b2-scaled" => "Effect on mean output",
        var name => char.ToUpperInvariant(name[0]) + name[1..].Replace('-', ' '),
    };

    public static Markup Symbol(Measure measure) => measure.Symbol.Split('_') is [var letter, var subscript]
        ? Markup.From($"<var>{letter}<sub>{subscript}</sub></var>")
        : Markup.From($"<var>{measure.Symbol}</var>");

    public static Markup Heading(Measure measure) => $"{Title(measure)} {Symbol(measure)}";

    /// <summary>
    /// Turns the message of a diagnostic into a sentence. The message may start with a name from the model, which must
    /// not be capitalised, so a word is put before it.
    /// </summary>
    public static string Sentence(string text) => text.EndsWith('.') ? text : $"Note: {text}.";

    /// <summary>Formats a value with three digits, unless it is an estimate or would be rounded to ±1.</summary>
    public static string ShortValue(Result row)
    {
        var rounded = NumberFormat.Significant(row.Value, ShortValueDigits);
        return row.StandardError is null && rounded is not ("1" or "-1") ? rounded : NumberFormat.Format(row);
    }

    /// <summary>Removes the middle of a long name. The end is kept, because numbered names differ there.</summary>
    public static string Shorten(string name)
    {
        const int Half = MaxLabelLength / 2;
        var runes = name.EnumerateRunes().ToArray();
        return runes.Length <= MaxLabelLength
            ? name
            : $"{string.Concat(runes[..Half])}…{string.Concat(runes[^(Half - 1)..])}";
    }

    public static string JoinNonEmpty(string separator, params string[] phrases) =>
        string.Join(separator, phrases.Where(phrase => phrase.Length > 0));

    /// <summary>Returns "a, b and c", or "a, b and 7 others" if there are too many names.</summary>
    public static string List(IReadOnlyList<string> names, int maxCount) => names.Count switch
    {
        1 => names[0],
        _ when names.Count > maxCount =>
            $"{string.Join(", ", names.Take(maxCount))} and {NumberFormat.Count(names.Count - maxCount, "other")}",
        _ => $"{string.Join(", ", names.SkipLast(1))} and {names[^1]}",
    };

    /// <summary>Returns a phrase such as "12 of 100 components", or an empty string if all are shown.</summary>
    public static string DescribeSubset(int shown, int total, string noun) =>
        shown < total ? $"{shown} of {NumberFormat.Count(total, noun)}" : "";
}
