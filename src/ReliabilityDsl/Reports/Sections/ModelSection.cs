using System.Globalization;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>What it takes to make the report again: the model's text, its params, the version and the seed.</summary>
internal static class ModelSection
{
    private const int MostParameters = 40, MostOpenLines = 200, MostCharacters = 2_000_000;

    public static Markup Write(ReportContext study)
    {
        var model = study.Model;
        (string Name, string Text)[] files = model.Source?.Texts ?? [];
        string[] parameters =
        [
            .. from parameter in model.Parameters
               let isSet = model.Overrides.ContainsKey(parameter.Key)
               orderby !isSet
               select $"{parameter.Key} = {NumberFormat.Format(parameter.Value)}{(isSet ? " (set for this report)" : "")}",
        ];
        string[] data = Array.ConvertAll(model.Source?.DataFiles ?? [], path => Path.GetFileName(path));
        (string Term, string? Value)[] facts =
        [
            ("System", model.Name), ("Time unit", model.TimeUnit),
            ("Parameters", parameters.Length == 0 ? null : ReportText.List(parameters, MostParameters)),
            ("Data files", data.Length == 0 ? null : $"{ReportText.List(data, MostParameters)} (not included here)"),
            ("Version", $"rel {ProductVersion.Text}"), ("Seed", study.Options.Analysis.Sampling.Seed.ToString(CultureInfo.InvariantCulture)),
        ];
        return $"""
            {HtmlElements.Introduction($"Every figure above holds as far as this model does. Its components are taken to be independent.")}
            <dl>{Markup.Concat(facts.Where(fact => fact.Value is not null), fact => $"<dt>{fact.Term}</dt><dd>{fact.Value}</dd>")}</dl>
            {Markup.Concat(files, file => Listing(Path.GetFileName(file.Name), file.Text, MostCharacters / files.Length))}
            {Markup.When(files.Length == 0, HtmlElements.Note("The model was built in code, so it has no text."))}
            """;
    }

    // A browser does not lay out what is folded away, so a long text costs nothing until it is opened.
    private static Markup Listing(string name, string text, int most)
    {
        var lines = text[..Math.Min(text.Length, most)].TrimEnd('\n').Split('\n');
        var isOpen = lines.Length <= MostOpenLines && text.Length <= 100 * MostOpenLines;
        return $"""
            <details{(isOpen ? " open" : "")}>
            <summary>{name}, {NumberFormat.Count(lines.Length, "line")}{(isOpen ? "" : " (open it to read or print it)")}</summary>
            <pre>
            {Markup.Concat(lines, line => $"{line}\n")}</pre></details>
            {Markup.When(text.Length > most, HtmlElements.Note($"The text is cut after {NumberFormat.Count(most, "character")}."))}
            """;
    }
}
