using System.Globalization;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>Shows the model, its parameters, the version and the seed, which reproduce the report.</summary>
internal static class ModelSection
{
    private const int MaxListItems = 40;
    private const int MaxCharacters = 2_000_000;

    // A longer text is collapsed until the reader opens it. A browser spends no time on the layout of collapsed text.
    private const int MaxExpandedLines = 200;
    private const int MaxExpandedCharacters = 20_000;

    public static Markup Render(ReportContext context)
    {
        var exception = context.DependencyGroups.Length > 0 ? ", except within each dependency group" : "";
        var introduction = HtmlElements.Introduction(
            $"All results above are only as good as this model. "
            + $"Its components are assumed to be independent{exception}.");
        var facts = ListFacts(context).Where(fact => fact.Value is not null);
        (string Name, string Text)[] files = context.Model.Source?.Texts ?? [];
        var listings = files.Length == 0
            ? HtmlElements.Note("The model was built in code, so it has no text.")
            : Markup.Concat(files, file => RenderListing(file.Name, file.Text, MaxCharacters / files.Length));
        return $"""
            {introduction}
            <dl>{Markup.Concat(facts, fact => $"<dt>{fact.Term}</dt><dd>{fact.Value}</dd>")}</dl>
            {listings}
            """;
    }

    private static (string Term, string? Value)[] ListFacts(ReportContext context)
    {
        var model = context.Model;
        string[] parameters =
        [
            .. from parameter in model.Parameters
               let isOverridden = model.Overrides.ContainsKey(parameter.Key)
               let remark = isOverridden ? " (set for this report)" : ""
               orderby !isOverridden
               select $"{parameter.Key} = {NumberFormat.Format(parameter.Value)}{remark}",
        ];
        string[] dataFiles = Array.ConvertAll(model.Source?.DataFiles ?? [], path => Path.GetFileName(path));
        return
        [
            ("System", model.Name),
            ("Time unit", model.TimeUnit),
            ("Parameters", parameters.Length == 0 ? null : ReportText.List(parameters, MaxListItems)),
            ("Data files", dataFiles.Length == 0 ? null : $"{ReportText.List(dataFiles, MaxListItems)} (not included)"),
            ("Version", $"rel {ProductVersion.Text}"),
            ("Seed", context.Options.Analysis.Sampling.Seed.ToString(CultureInfo.InvariantCulture)),
        ];
    }

    private static Markup RenderListing(string path, string text, int maxLength)
    {
        var lines = text[..Math.Min(text.Length, maxLength)].TrimEnd('\n').Split('\n');
        var isExpanded = lines.Length <= MaxExpandedLines && text.Length <= MaxExpandedCharacters;
        var hint = isExpanded ? "" : " (open it to read or print it)";
        var truncation = HtmlElements.Note($"Only the first {NumberFormat.Count(maxLength, "character")} are shown.");
        return $"""
            <details{(isExpanded ? " open" : "")}>
            <summary>{Path.GetFileName(path)}, {NumberFormat.Count(lines.Length, "line")}{hint}</summary>
            <pre>
            {Markup.Concat(lines, line => $"{line}\n")}</pre></details>
            {Markup.When(text.Length > maxLength, truncation)}
            """;
    }
}
