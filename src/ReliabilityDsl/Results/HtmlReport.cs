namespace ReliabilityDsl;

/// <summary>A report as one HTML page, which needs no other file and no network. This type is immutable.</summary>
public sealed class HtmlReport
{
    internal HtmlReport(string html, IReadOnlyList<Diagnostic> notes)
    {
        Html = html;
        Notes = notes;
    }

    /// <summary>The whole page. Save it as UTF-8.</summary>
    public string Html { get; }

    /// <summary>
    /// Notes and warnings to read before you pass the report on: for example that values are sampled, that a section is
    /// incomplete, or that a check failed.
    /// </summary>
    public IReadOnlyList<Diagnostic> Notes { get; }
}
