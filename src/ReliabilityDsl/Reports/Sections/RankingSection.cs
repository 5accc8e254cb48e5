using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>Ranked bars for each measure.</summary>
internal static class RankingSection
{
    private const int MostBars = 12;

    public static Markup Write(ReportContext study, SectionTimeBudget effort)
    {
        var meaning = HtmlElements.Introduction(
            $"Importance tells how much the system depends on a component. Each measure asks its own question, so ranks differ.");
        return $"{meaning}{study.PrimaryRanking.Render("A ranking", lead => All(study, effort, lead))}";
    }

    private static Markup All(ReportContext study, SectionTimeBudget effort, ImportanceRanking lead)
    {
        // Measures that follow from h(j) alone share one pass, and go first as the cheapest. One sample serves all but lifetimes.
        bool IsShared(Measure measure) =>
            study.IsSampled ? !ImportanceRanking.IsLifetimeMeasure(study, measure) : measure.RequiredQuantities.HasFlag(RequiredQuantities.ConditionalLevels);

        var measures = ImportanceRanking.SelectMeasures(study);
        var batches = measures.Except([lead.Measure])
            .GroupBy(measure => IsShared(measure) ? null : measure)
            .OrderBy(batch => batch.Key is not null)
            .Select(batch => (Measures: batch, Attempt: effort.Try(watch => ImportanceRanking.Compute(study, [.. batch], watch, effort.Seconds / 2))))
            .ToList();
        var rankings = batches.SelectMany(batch => batch.Attempt.Value ?? []).Append(lead)
            .OrderBy(ranking => Array.IndexOf(measures, ranking.Measure)).ToList();
        var missing = batches.Select(batch =>
            batch.Attempt.Render(ReportText.List([.. batch.Measures.Select(ReportText.Title)], 8), _ => Markup.Empty));
        var cut = HtmlElements.DescribeSubset(MostBars, lead.Rows.Length, "component");
        return $"""
            {Markup.When(cut.Length > 0, HtmlElements.Note($"Each chart has its own top {cut}."))}
            {HtmlElements.Columns(rankings.Select(ranking => Figure(study, ranking)))}
            {missing}{study.RenderNewNotes(rankings.SelectMany(ranking => ranking.Notes))}
            """;
    }

    private static Markup Figure(ReportContext study, ImportanceRanking ranking) => HtmlElements.Figure(
        ranking.Measure, ImportanceRanking.DescribeLevelAndTime(study, ranking.Measure), Charts.Bars(ranking.Measure, [.. ranking.Rows.Take(MostBars)]));
}
