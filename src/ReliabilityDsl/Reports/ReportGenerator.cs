using ReliabilityDsl.Reports.Sections;

namespace ReliabilityDsl.Reports;

/// <summary>
/// Generates an HTML report. It first computes the results that all sections need, and then each section within its own
/// time limit.
/// </summary>
internal static class ReportGenerator
{
    public static HtmlReport Run(Model model, ReportOptions options, ProgressAndCancellation progress)
    {
        var notes = new List<Diagnostic>();
        var context = new ReportContext(model, EndCurvesWithPeriods(options), progress, notes);
        var losses = ComputeLosses(context, progress, notes);
        if (context.Uncertainty.IsNeeded)
        {
            using var budget = new SectionTimeBudget(UncertaintySection.Title, options.Analysis, progress, notes);
            context.Uncertainty.ComputeForSummary(losses?.Value?.Ranking, budget);
        }

        var verificationSection = new VerificationSection();
        var others = ListSections(context, verificationSection);
        var sections = Array.ConvertAll([.. ListLeadingSections(context, losses), .. others], section =>
        {
            using var budget = new SectionTimeBudget(section.Title, options.Analysis, progress, notes);
            return (section, section.Render(context, budget));
        });
        progress.Cancellation.ThrowIfCancellationRequested();

        // The summary is rendered last, because it shows the outcome of the verification.
        var verification = verificationSection.Verification;
        notes.AddRange(VerificationSection.GetWarnings(verification));
        var summary = SummarySection.Render(context, losses?.Value, VerificationSection.RenderBadge(verification));
        var html = PageTemplate.Render(context.Title, summary, sections);
        return new HtmlReport(html, [.. notes.DistinctBy(note => note.Message)]);
    }

    private static ReportOptions EndCurvesWithPeriods(ReportOptions options)
    {
        var when = Analyses.TimeValidator.Validate(new Query { Times = options.Times, Periods = options.Periods }.When);
        return when.IsOverPeriods ? options with { Times = [when.Periods.Max(period => period.To)] } : options;
    }

    private static SectionResult<LossShares>? ComputeLosses(
        ReportContext context, ProgressAndCancellation progress, List<Diagnostic> notes)
    {
        using var budget = new SectionTimeBudget(LossSection.Title, context.Options.Analysis, progress, notes);
        return LossShares.AppliesTo(context) ? LossShares.Compute(context, budget) : null;
    }

    // What is delivered, and who loses the rest, come before the importance measures.
    private static IEnumerable<ReportSection> ListLeadingSections(
        ReportContext context, SectionResult<LossShares>? losses)
    {
        if (context.Uncertainty.IsNeeded)
        {
            yield return new("uncertainty", UncertaintySection.Title, (_, _) => UncertaintySection.Render(context));
        }

        if (context.Options.Periods.Count > 0)
        {
            yield return new("periods", PeriodSection.Title, PeriodSection.Render);
            yield return new("spread", "The spread of a period", PeriodSection.RenderSpread);
        }

        if (losses is not null)
        {
            yield return new("losses", LossSection.Title, (_, _) => LossSection.Render(context, losses));
        }
    }

    private static ReportSection[] ListSections(ReportContext context, VerificationSection verificationSection)
    {
        ReportSection[] sweep = context.Sweep is null ? [] : [new("sweep", "Parameter sweep", SweepSection.Render)];
        ReportSection[] dependence =
            context.DependencyGroups.Length == 0 ? [] : [new("dependence", "Dependence", DependenceSection.Render)];
        return
        [
            new("demand", "Availability by demand level", DemandSection.Render),
            new("structure", "Structure", StructureSection.Render),
            new("states", "Component states", StateSection.Render),
            .. dependence,
            new("importance", "Component importance", RankingSection.Render),
            new("sojourn", "Effect of longer sojourn times", HeatMapSection.Render),
            new("time", "Time-dependent results", CurveSection.Render),
            .. sweep,
            new("formulas", "Formulas", FormulaSection.Render),
            new("verdict", "Verification", verificationSection.Render),
            new("model", "Model", (_, _) => ModelSection.Render(context)),
        ];
    }
}
