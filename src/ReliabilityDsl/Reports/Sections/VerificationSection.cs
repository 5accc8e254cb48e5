using ReliabilityDsl.Analyses;
using ReliabilityDsl.Formatting;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>Shows the result of a verification. A badge in the summary repeats its conclusion.</summary>
internal sealed class VerificationSection
{
    private const int MaxRows = 12;
    private const int MaxComponents = 20;

    /// <summary>The result. It is null until the section is rendered, and if no verification was possible.</summary>
    public Verification? Verification { get; private set; }

    /// <summary>The badge does not claim a confirmation if the runs were too few to observe a system failure.</summary>
    public static Markup RenderBadge(Verification? verification) => verification switch
    {
        null => RenderLink("open", "Not checked by simulation"),
        { Agrees: false } => RenderLink("bad", "Simulation disagrees"),
        _ when verification.Any(row => row.IsTooRare && row.Computed.Component is null) =>
            RenderLink("open", "Some events are too rare to simulate"),
        _ => RenderLink("good", "Confirmed by simulation"),
    };

    public static Diagnostic[] GetWarnings(Verification? verification)
    {
        if (verification is not { Agrees: false })
        {
            return [];
        }

        var conclusion = VerificationText.DescribeConclusion(verification);
        return [new Diagnostic(Severity.Warning, $"the verification in the report failed: {conclusion}")];
    }

    public Markup Render(ReportContext context, SectionTimeBudget budget)
    {
        var introduction = HtmlElements.Introduction(
            "The results are found again by an independent Monte Carlo simulation, and from their formulas where these "
            + "exist. This checks the calculation. It cannot tell whether the model describes the real system.");
        if (context.IsSampled)
        {
            const string Note = "The values are sampled, so there is no computed value to compare with a simulation.";
            return $"{introduction}{HtmlElements.Note(Note)}";
        }

        var options = context.Options.Analysis;
        var query = context.CreateQuery() with
        {
            Levels = context.Availability.RepresentativeLevels,
            Components = context.MostImportantNames(MaxComponents),
        };
        var result = budget.Try(progress => Verifier.Run(context.Model, query, options.Sampling, options, progress));
        Verification = result.Value;
        return $"{introduction}{result.Render("The verification", verification => RenderTable(context, verification))}";
    }

    private static Markup RenderLink(string cssClass, string text) =>
        $"""<a class="badge {cssClass}" href="#verdict">{text}</a>""";

    private static Markup RenderTable(ReportContext context, Verification verification)
    {
        var shown = VerificationText.SelectRows(verification, MaxRows);
        var table = HtmlElements.Table(
            "verdict",
            ["Measure", "Subject", "Demand", "Formula", "Computed", "Simulated", "Verdict"],
            shown.Select(row => FormatRow(context, row)));
        var caption = $"The simulated values are estimates ± one standard error, from {verification.Simulation}.";
        if (ReportText.DescribeSubset(shown.Count, verification.Count, "value") is { Length: > 0 } subset)
        {
            caption += $" The table shows {subset}. Values that disagree are selected first.";
        }

        var conclusion = VerificationText.DescribeConclusion(verification);
        return $"""
            <p class="conclusion {(verification.Agrees ? "good" : "bad")}">{conclusion}</p>{table}
            {HtmlElements.Caption(caption)}{context.RenderNewNotes(verification.Notes)}
            """;
    }

    private static string[] FormatRow(ReportContext context, VerifiedResult row)
    {
        var computed = row.Computed;

        // An availability that is 1 in double precision is written with its complement, as in "1 - 1e-20".
        string AvoidRoundingToOne(string text) => computed.Measure == Measure.Availability && text == "1"
            ? Array.Find(context.Availability.All, entry => entry.Level == computed.Level)?.AvailabilityText ?? text
            : text;

        return
        [
            computed.Measure.Name,
            MeasureSeries.DescribeSubject(computed),
            computed.Level is { } level ? NumberFormat.Format(level) : "",
            row.Symbolic is { } value ? AvoidRoundingToOne(NumberFormat.Rounded(value)) : "",
            AvoidRoundingToOne(NumberFormat.Format(computed)),
            VerificationText.FormatSimulated(row),
            VerificationText.DescribeVerdict(row),
        ];
    }
}
