using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports;

/// <summary>The pieces that sections are made of.</summary>
internal static class HtmlElements
{
    /// <summary>The sentence that says what follows means.</summary>
    public static Markup Introduction(Markup sentence) => $"""<p class="meaning">{sentence}</p>""";

    /// <summary>Says what is missing or cut short, or what else a reader must know.</summary>
    public static Markup Note(string text) => $"""<p class="remark">{ReportText.Sentence(text)}</p>""";

    /// <summary>Small print under a figure.</summary>
    public static Markup Caption(string text) => Markup.When(text.Length > 0, $"""<p class="caption">{text}</p>""");

    public static Markup Notes(IEnumerable<Diagnostic> notes) => Markup.Concat(notes.Select(note => note.Message).Distinct(), Note);

    public static Markup Figure(Markup title, string meaning, Markup content) =>
        $"<figure><figcaption><h3>{title}</h3><p>{meaning}</p></figcaption>{content}</figure>";

    public static Markup Figure(Measure measure, string qualifier, Markup content) =>
        Figure($"{ReportText.Heading(measure)} <small>{qualifier}</small>", measure.Meaning, content);

    /// <summary>Side by side, where the page is wide enough.</summary>
    public static Markup Columns(IEnumerable<Markup> figures) => $"""<div class="columns">{figures}</div>""";

    public static Markup Table(string style, IEnumerable<Markup> heads, IEnumerable<IEnumerable<string>> rows) => $"""
        <div class="scroll"><table class="{style}"><thead><tr>{Markup.Concat(heads, head => $"<th>{head}</th>")}</tr></thead>
        <tbody>{Markup.Concat(rows, row => $"<tr>{Markup.Concat(row, cell => $"<td>{cell}</td>")}</tr>")}</tbody></table></div>
        """;

    public static string DescribeSubset(int shown, int all, string noun) => shown < all ? $"{shown} of {NumberFormat.Count(all, noun)}" : "";
}
