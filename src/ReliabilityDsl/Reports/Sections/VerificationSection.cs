using ReliabilityDsl.Analyses;
using ReliabilityDsl.Formatting;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>The verdict of a verification, which the top of the page repeats.</summary>
internal sealed class VerificationSection
{
    private const int MostRows = 12, MostComponents = 20;

    /// <summary>Null until the section is written, and where none could be had.</summary>
    public Verification? Verification { get; private set; }

    /// <summary>It claims no more than was confirmed: the runs may have been too few to see the system fail.</summary>
    public static Markup Badge(Verification? found) => found switch
    {
        null => Link("open", "Not checked by simulation"),
        { Agrees: false } => Link("bad", "Simulation disagrees"),
        _ when found.Any(row => row.IsTooRare && row.Computed.Component is null) => Link("open", "Partly too rare to simulate"),
        _ => Link("good", "Confirmed by simulation"),
    };

    public static Diagnostic[] Warnings(Verification? found) => found is { Agrees: false }
        ? [new Diagnostic(Severity.Warning, $"the report says of its verification: {VerificationText.DescribeConclusion(found)}")]
        : [];

    public Markup Write(ReportContext study, SectionTimeBudget effort)
    {
        var meaning = HtmlElements.Introduction($"""
            The figures are found again by an independent simulation, and by their formulas where there are any.
            This checks the calculation; it cannot tell whether the model describes the plant.
            """);
        if (study.IsSampled)
        {
            return $"{meaning}{HtmlElements.Note("The values are sampled, so there is no computed value to set a simulation against.")}";
        }

        var options = study.Options.Analysis;
        var query = study.CreateQuery() with
        {
            Levels = study.Availability.RepresentativeLevels,
            Components = study.MostImportantComponents(MostComponents).ConvertAll(component => component.Name),
        };
        var attempt = effort.Try(watch => Verifier.Run(study.Model, query, options.Sampling, options, watch));
        Verification = attempt.Value;
        return $"{meaning}{attempt.Render("A verdict", found => Table(study, found))}";
    }

    private static Markup Link(string style, string text) => $"""<a class="badge {style}" href="#verdict">{text}</a>""";

    private static Markup Table(ReportContext study, Verification found)
    {
        var shown = VerificationText.SelectRows(found, MostRows);
        string Value(Result row, string text) => row.Measure == Measure.Availability && text == "1"
            ? Array.Find(study.Availability.All, supply => supply.Level == row.Level)?.AvailabilityText ?? text
            : text;

        var table = HtmlElements.Table(
            "verdict",
            [$"Measure", $"Of", $"Demand", $"Formula", $"Computed", $"Simulated", $"Verdict"],
            shown.Select(row => (IEnumerable<string>)
            [
                row.Computed.Measure.Name, MeasureSeries.DescribeSubject(row.Computed), row.Computed.Level is { } level ? NumberFormat.Format(level) : "",
                row.Symbolic is { } value ? Value(row.Computed, NumberFormat.Rounded(value)) : "", Value(row.Computed, NumberFormat.Format(row.Computed)),
                VerificationText.FormatSimulated(row), VerificationText.DescribeVerdict(row),
            ]));
        var cut = shown.Count < found.Count
            ? $" The table has {HtmlElements.DescribeSubset(shown.Count, found.Count, "value")}; any that disagree are chosen first."
            : "";
        return $"""
            <p class="conclusion {(found.Agrees ? "good" : "bad")}">{VerificationText.DescribeConclusion(found)}</p>{table}
            {HtmlElements.Caption($"Simulated values ± one standard error, from {found.Simulation}.{cut}")}{study.RenderNewNotes(found.Notes)}
            """;
    }
}
