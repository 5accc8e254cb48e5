using ReliabilityDsl.Reports.Sections;

namespace ReliabilityDsl.Reports;

/// <summary>Makes a report: first the figures that it cannot do without, then each section within its own time.</summary>
internal static class ReportGenerator
{
    public static HtmlReport Run(Model model, ReportOptions options, ProgressAndCancellation watch)
    {
        var notes = new List<Diagnostic>();
        var study = new ReportContext(model, options, watch, notes);
        var verdict = new VerificationSection();
        ReportSection[] sections =
        [
            new("demand", "Availability against demand", DemandSection.Write),
            new("structure", "Structure", StructureSection.Write),
            new("states", "States of the components", StateSection.Write),
            new("importance", "Importance of the components", RankingSection.Write),
            new("stays", "What a longer stay is worth", HeatMapSection.Write),
            new("time", "Over time", CurveSection.Write),
            .. study.Sweep is null ? Array.Empty<ReportSection>() : [new("sweep", "If the parameters change", SweepSection.Write)],
            new("formulas", "Closed forms", FormulaSection.Write),
            new("verdict", "Verification", verdict.Write),
            new("model", "The model", (own, _) => ModelSection.Write(own)),
        ];
        var written = Array.ConvertAll(sections, section =>
        {
            using var effort = new SectionTimeBudget(section.Title, options.Analysis, watch, notes);
            return (section, section.Write(study, effort));
        });
        watch.Cancellation.ThrowIfCancellationRequested();

        notes.AddRange(VerificationSection.Warnings(verdict.Verification));
        var page = PageTemplate.Render(study.Title, SummarySection.Write(study, VerificationSection.Badge(verdict.Verification)), written);
        return new HtmlReport(page, [.. notes.DistinctBy(note => note.Message)]);
    }
}
