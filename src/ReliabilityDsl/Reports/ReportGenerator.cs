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
        var context = new ReportContext(model, options, progress, notes);
        var verificationSection = new VerificationSection();
        var sections = Array.ConvertAll(ListSections(context, verificationSection), section =>
        {
            using var budget = new SectionTimeBudget(section.Title, options.Analysis, progress, notes);
            return (section, section.Render(context, budget));
        });
        progress.Cancellation.ThrowIfCancellationRequested();

        // The summary is rendered last, because it shows the outcome of the verification.
        var verification = verificationSection.Verification;
        notes.AddRange(VerificationSection.GetWarnings(verification));
        var summary = SummarySection.Render(context, VerificationSection.RenderBadge(verification));
        var html = PageTemplate.Render(context.Title, summary, sections);
        return new HtmlReport(html, [.. notes.DistinctBy(note => note.Message)]);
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
