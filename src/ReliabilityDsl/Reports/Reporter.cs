using ReliabilityDsl.Reports.Sections;

namespace ReliabilityDsl.Reports;

/// <summary>Makes a report: first the figures that it cannot do without, then each section within its own time.</summary>
internal static class Reporter
{
    public static HtmlReport Run(Model model, ReportOptions options, Watch watch)
    {
        var notes = new List<Diagnostic>();
        var study = new Study(model, options, watch, notes);
        var verdict = new VerdictSection();
        Section[] sections =
        [
            new("demand", "Availability against demand", DemandSection.Write),
            new("structure", "Structure", StructureSection.Write),
            new("states", "States of the components", StateSection.Write),
            new("importance", "Importance of the components", RankingSection.Write),
            new("stays", "What a longer stay is worth", HeatMapSection.Write),
            new("time", "Over time", CurveSection.Write),
            .. study.Sweep is null ? Array.Empty<Section>() : [new("sweep", "If the parameters change", SweepSection.Write)],
            new("formulas", "Closed forms", FormulaSection.Write),
            new("verdict", "Verification", verdict.Write),
            new("model", "The model", (own, _) => ModelSection.Write(own)),
        ];
        var written = Array.ConvertAll(sections, section =>
        {
            using var effort = new Effort(section.Title, options.Analysis, watch, notes);
            return (section, section.Write(study, effort));
        });
        watch.Cancellation.ThrowIfCancellationRequested();

        notes.AddRange(VerdictSection.Warnings(verdict.Verification));
        var page = Frame.Around(study.Title, Summary.Write(study, VerdictSection.Badge(verdict.Verification)), written);
        return new HtmlReport(page, [.. notes.DistinctBy(note => note.Message)]);
    }
}
