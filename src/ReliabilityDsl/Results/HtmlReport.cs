namespace ReliabilityDsl;

/// <summary>A page of HTML that needs no other file and no network. Immutable.</summary>
public sealed class HtmlReport
{
    internal HtmlReport(string html, IReadOnlyList<Diagnostic> notes) => (Html, Notes) = (html, notes);

    /// <summary>The whole page, to be saved as UTF-8.</summary>
    public string Html { get; }

    /// <summary>What to know before it is sent on: values that are sampled, work that was cut short, a check that failed.</summary>
    public IReadOnlyList<Diagnostic> Notes { get; }
}
