using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports;

/// <summary>The paragraphs, figures and tables from which the sections are built.</summary>
internal static class HtmlElements
{
    /// <summary>Renders the first paragraph of a section, which explains what the section shows.</summary>
    public static Markup Introduction(string text) => $"""<p class="introduction">{text}</p>""";

    /// <summary>Renders a highlighted note, for example about something that is missing or incomplete.</summary>
    public static Markup Note(string text) => $"""<p class="note">{ReportText.Sentence(text)}</p>""";

    public static Markup Notes(IEnumerable<Diagnostic> notes) =>
        Markup.Concat(notes.Select(note => note.Message).Distinct(), Note);

    /// <summary>Renders small text below a figure, or nothing if the text is empty.</summary>
    public static Markup Caption(string text) => Markup.When(text.Length > 0, $"""<p class="caption">{text}</p>""");

    public static Markup Figure(Markup title, string description, Markup content) =>
        $"<figure><figcaption><h3>{title}</h3><p>{description}</p></figcaption>{content}</figure>";

    public static Markup Figure(Measure measure, string subtitle, Markup content) =>
        Figure($"{ReportText.Heading(measure)} <small>{subtitle}</small>", measure.Meaning, content);

    /// <summary>Puts figures side by side, if the page is wide enough.</summary>
    public static Markup Columns(IEnumerable<Markup> figures) => $"""<div class="columns">{figures}</div>""";

    public static Markup Table(string cssClass, string[] headings, IEnumerable<string[]> rows)
    {
        var header = Markup.Concat(headings, heading => $"<th>{heading}</th>");
        var body = Markup.Concat(rows, row => $"<tr>{Markup.Concat(row, cell => $"<td>{cell}</td>")}</tr>");
        return $"""
            <div class="scroll"><table class="{cssClass}"><thead><tr>{header}</tr></thead>
            <tbody>{body}</tbody></table></div>
            """;
    }
}
