using System.Security.Cryptography;
using System.Text;
using ReliabilityDsl.Reports.Sections;

namespace ReliabilityDsl.Reports;

/// <summary>
/// Renders the HTML document around the sections. Its Content-Security-Policy allows only its own scripts to run, and
/// does not allow anything to be loaded.
/// </summary>
internal static class PageTemplate
{
    private const string NoScriptNote =
        "The charts need JavaScript, which is turned off. The tables, drawings and formulas do not need it.";

    public static string Render(string title, Markup summary, (ReportSection Section, Markup Content)[] sections)
    {
        string[] scripts = [ReadAsset("plotly.js"), ReadAsset("report.js")];
        var policy = $"default-src 'none'; script-src {string.Join(' ', scripts.Select(HashSource))}; "
            + "style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";
        Markup page = $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{Markup.Trusted(policy)}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{title}: reliability report</title>
            <style>{Markup.Trusted(ReadAsset("report.css"))}</style>
            </head>
            <body>
            <main>
            {summary}
            <nav aria-label="Contents"><ol>{Markup.Concat(sections, entry => RenderLink(entry.Section))}</ol></nav>
            <noscript>{HtmlElements.Note(NoScriptNote)}</noscript>
            {Markup.Concat(sections, entry => RenderSection(entry.Section, entry.Content))}
            <footer>Made with rel {ProductVersion.Text}. Charts by plotly.js (© Plotly, Inc., MIT licence).
            Drawings laid out by MSAGL.</footer>
            </main>
            <!--
            {Markup.Trusted(ReadAsset("notice.txt"))}-->
            {Markup.Concat(scripts, script => $"<script>{Markup.Trusted(script)}</script>\n")}</body>
            </html>

            """;
        return page.ToString();
    }

    private static string HashSource(string script) =>
        $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}'";

    private static Markup RenderLink(ReportSection section) =>
        $"""<li><a href="#{section.Id}">{section.Title}</a></li>""";

    private static Markup RenderSection(ReportSection section, Markup content) =>
        $"<section id=\"{section.Id}\"><h2>{section.Title}</h2>\n{content}</section>\n";

    // A browser converts all line endings to line feeds before it hashes a script, so the same is done here.
    private static string ReadAsset(string name)
    {
        using var reader = new StreamReader(typeof(PageTemplate).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal);
    }
}
