using ReliabilityDsl.Notation;

namespace ReliabilityDsl.Reports;

/// <summary>The pieces that sections are made of.</summary>
internal static class Parts
{
    /// <summary>The sentence that says what follows means.</summary>
    public static Markup Meaning(Markup sentence) => $"""<p class="meaning">{sentence}</p>""";

    /// <summary>Says what is missing or cut short, or what else a reader must know.</summary>
    public static Markup Remark(string text) => $"""<p class="remark">{Wording.Sentence(text)}</p>""";

    /// <summary>Small print under a figure.</summary>
    public static Markup Caption(string text) => Markup.When(text.Length > 0, $"""<p class="caption">{text}</p>""");

    public static Markup Remarks(IEnumerable<Diagnostic> notes) => Markup.Each(notes.Select(note => note.Message).Distinct(), Remark);

    public static Markup Figure(Markup title, string meaning, Markup content) =>
        $"<figure><figcaption><h3>{title}</h3><p>{meaning}</p></figcaption>{content}</figure>";

    public static Markup Figure(Measure measure, string qualifier, Markup content) =>
        Figure($"{Wording.Heading(measure)} <small>{qualifier}</small>", measure.Meaning, content);

    /// <summary>Side by side, where the page is wide enough.</summary>
    public static Markup Columns(IEnumerable<Markup> figures) => $"""<div class="columns">{figures}</div>""";

    public static Markup Table(string style, IEnumerable<Markup> heads, IEnumerable<IEnumerable<string>> rows) => $"""
        <div class="scroll"><table class="{style}"><thead><tr>{Markup.Each(heads, head => $"<th>{head}</th>")}</tr></thead>
        <tbody>{Markup.Each(rows, row => $"<tr>{Markup.Each(row, cell => $"<td>{cell}</td>")}</tr>")}</tbody></table></div>
        """;

    public static string Shown(int shown, int all, string noun) => shown < all ? $"{shown} of {Digits.Count(all, noun)}" : "";
}
