using System.Security.Cryptography;
using System.Text;
using ReliabilityDsl.Reports.Sections;

namespace ReliabilityDsl.Reports;

/// <summary>The page around the sections. Its policy lets just its own scripts run, and lets nothing be fetched.</summary>
internal static class PageTemplate
{
    public static string Render(string name, Markup summary, (ReportSection Section, Markup Content)[] sections)
    {
        string[] scripts = [Asset("plotly.js"), Asset("report.js")];
        var hashes = scripts.Select(script => $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}'");
        var policy = $"default-src 'none'; script-src {string.Join(' ', hashes)}; "
            + "style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";
        Markup page = $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{Markup.Trusted(policy)}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{name}: reliability report</title>
            <style>{Markup.Trusted(Asset("report.css"))}</style>
            </head>
            <body>
            <main>
            {summary}
            <nav aria-label="Contents"><ol>{Markup.Concat(sections, entry => Link(entry.Section))}</ol></nav>
            <noscript>{HtmlElements.Note("The charts need JavaScript, which is turned off. Tables, drawings and formulas do not.")}</noscript>
            {Markup.Concat(sections, entry => Numbered(entry.Section, entry.Content))}
            <footer>Made with rel {ProductVersion.Text}. Charts by plotly.js (© Plotly, Inc., MIT licence); drawings laid out by MSAGL.</footer>
            </main>
            <!--
            {Markup.Trusted(Asset("notice.txt"))}-->
            {Markup.Concat(scripts, script => $"<script>{Markup.Trusted(script)}</script>\n")}</body>
            </html>

            """;
        return page.ToString();
    }

    private static Markup Link(ReportSection section) => $"""<li><a href="#{section.Id}">{section.Title}</a></li>""";

    private static Markup Numbered(ReportSection section, Markup content) =>
        $"<section id=\"{section.Id}\"><h2>{section.Title}</h2>\n{content}</section>\n";

    // A browser makes every line end a line feed before it takes the hash.
    private static string Asset(string name)
    {
        using var reader = new StreamReader(typeof(PageTemplate).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal);
    }
}
