using ReliabilityDsl.Formatting;
using ReliabilityDsl.Output.Layouts;

namespace ReliabilityDsl.Reports;

/// <summary>The lost output of a system, and the share of each component in it.</summary>
/// <param name="Ranking">The components in the order of their shares.</param>
/// <param name="Total">The sum of the losses.</param>
/// <param name="When">A phrase such as "in the steady state".</param>
internal sealed record LossShares(ImportanceRanking Ranking, double Total, string When)
{
    private const int MaxBars = 12, TotalDigits = 3;

    /// <summary>Whether the model has several components to compare, and a method for their losses.</summary>
    public static bool AppliesTo(ReportContext context) =>
        context is { UsedComponents.Length: > 1, SystemValues.Length: > 1 } && context.IsApplicable(Measure.Loss);

    /// <summary>Computes the losses over the span of the periods, or else at the time of the report.</summary>
    public static SectionResult<LossShares> Compute(ReportContext context, SectionTimeBudget budget)
    {
        var query = context.CreateQuery(Measure.Loss, Measure.LossShare);
        var when = context.TimePhrase;
        if (context.SpanOfPeriods is { } span)
        {
            query = query with { Times = [], Periods = [span] };
            when = new TimeKey(null, span).Describe(context.Model.TimeUnit);
        }

        return budget.Try(progress =>
        {
            var analysis = context.Analyze(query, progress, budget.ExactSeconds);
            return new LossShares(
                ImportanceRanking.From(Measure.LossShare, analysis),
                analysis.Where(row => row.Measure == Measure.Loss).Sum(row => row.Value),
                when);
        });
    }

    /// <summary>Says what the shares are shares of.</summary>
    public string Describe(ReportContext context) => context.HasBinaryOutput
        ? "Each component's share of the unavailability. The shares add up to 1."
        : $"On average, {NumberFormat.Significant(Total, TotalDigits)} of the output is lost, compared with every "
            + "component at its best. The shares add up to 1.";

    public Markup RenderBars(ReportContext context)
    {
        var subset = ReportText.DescribeSubset(MaxBars, Ranking.Rows.Length, "component");
        return Total == 0
            ? HtmlElements.Note("No output is lost.")
            : HtmlElements.Figure(
                $"Loss shares <small>{ReportText.JoinNonEmpty(", ", When, subset)}</small>",
                Describe(context),
                Charts.Bars(Measure.LossShare, [.. Ranking.Rows.Take(MaxBars)]));
    }
}
