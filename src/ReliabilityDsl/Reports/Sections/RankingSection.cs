using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>Shows a ranked bar chart for each importance measure.</summary>
internal static class RankingSection
{
    private const int MaxBars = 12;
    private const int MaxNamedMeasures = 8;

    public static Markup Render(ReportContext context, SectionTimeBudget budget)
    {
        var introduction = HtmlElements.Introduction(
            "An importance measure says how much the system depends on a component. Each measure answers a different "
            + "question, so the rankings can differ.");
        var charts = context.PrimaryRanking.Render("A ranking", primary => RenderRankings(context, budget, primary));
        return $"{introduction}{charts}";
    }

    private static Markup RenderRankings(ReportContext context, SectionTimeBudget budget, ImportanceRanking primary)
    {
        var measures = ImportanceRanking.SelectMeasures(context);
        List<ImportanceRanking> computed = [];
        List<Markup> missing = [];
        foreach (var batch in GroupIntoBatches(context, measures.Except([primary.Measure])))
        {
            var result =
                budget.Try(progress => ImportanceRanking.Compute(context, batch, progress, budget.ExactSeconds));
            computed.AddRange(result.Value ?? []);
            missing.Add(result.RenderIfMissing(ReportText.List([.. batch.Select(ReportText.Title)], MaxNamedMeasures)));
        }

        var rankings = computed.Append(primary).OrderBy(ranking => Array.IndexOf(measures, ranking.Measure)).ToList();
        var intervals = context.Uncertainty.Compute(rankings.Select(ranking => ranking.Measure), budget);
        missing.AddRange(intervals.Select(result => result.RenderIfMissing("Some intervals")));
        var legend = context.Uncertainty.IsNeeded
            ? $"The bars use the means of the uncertain params, and each line is the {ReportUncertainty.IntervalName}."
            : "";
        var subset = ReportText.DescribeSubset(MaxBars, primary.Rows.Length, "component");
        return $"""
            {Markup.When(subset.Length > 0, HtmlElements.Note($"Each chart shows its own top {subset}."))}
            {HtmlElements.Columns(rankings.Select(ranking => RenderFigure(context, ranking)))}
            {HtmlElements.Caption(legend)}{missing}
            {context.RenderNewNotes(rankings.SelectMany(ranking => ranking.Notes))}
            """;
    }

    // The measures that need only conditional availabilities share one analysis, which is the cheapest and so comes
    // first. With sampling, all measures share one sample, except the lifetime measures.
    private static IEnumerable<Measure[]> GroupIntoBatches(ReportContext context, IEnumerable<Measure> measures)
    {
        bool IsShared(Measure measure) => context.IsSampled
            ? !context.IsLifetimeMeasure(measure)
            : measure.RequiredQuantities.HasFlag(RequiredQuantities.ConditionalLevels);

        return measures.GroupBy(measure => IsShared(measure) ? null : measure)
            .OrderBy(batch => batch.Key is not null)
            .Select(batch => batch.ToArray());
    }

    private static Markup RenderFigure(ReportContext context, ImportanceRanking ranking) => HtmlElements.Figure(
        ranking.Measure,
        context.DescribeLevelAndTime(ranking.Measure),
        Charts.Bars(ranking.Measure, [.. ranking.Rows.Take(MaxBars)], context.Uncertainty));
}
