using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports;

/// <summary>Measures and numbers in the words of a report.</summary>
internal static class ReportText
{
    private const int LongestLabel = 28;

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

    public static Markup Symbol(Measure measure) => measure.Symbol.Split('_') is [var stem, var subscript]
        ? Markup.From($"<var>{stem}<sub>{subscript}</sub></var>")
        : Markup.From($"<var>{measure.Symbol}</var>");

    public static Markup Heading(Measure measure) => $"{Title(measure)} {Symbol(measure)}";

    /// <summary>The message of a diagnostic may start with a name, which must not get a capital, so a word goes before it.</summary>
    public static string Sentence(string text) => text.EndsWith('.') ? text : $"Note: {text}.";

    /// <summary>Three digits, for a small space; more where the value has an error, or would pass for 1.</summary>
    public static string ShortValue(Result row) =>
        row.StandardError is null && NumberFormat.Significant(row.Value, 3) is var brief && brief is not ("1" or "-1") ? brief : NumberFormat.Format(row);

    /// <summary>A long name keeps both its ends, where numbered names differ.</summary>
    public static string Shorten(string name)
    {
        var runes = name.EnumerateRunes().ToArray();
        const int Half = LongestLabel / 2;
        return runes.Length <= LongestLabel ? name : $"{string.Concat(runes[..Half])}…{string.Concat(runes[^(Half - 1)..])}";
    }

    /// <summary>Those of the phrases that are not empty.</summary>
    public static string JoinNonEmpty(string separator, params string[] phrases) =>
        string.Join(separator, phrases.Where(text => text.Length > 0));

    public static string List(IReadOnlyList<string> names, int most) => names.Count switch
    {
        1 => names[0],
        _ when names.Count > most => $"{string.Join(", ", names.Take(most))} and {NumberFormat.Count(names.Count - most, "other")}",
        _ => $"{string.Join(", ", names.SkipLast(1))} and {names[^1]}",
    };
}
