using ReliabilityDsl.Formatting;
using ReliabilityDsl.Output;
using ReliabilityDsl.Output.Layouts;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>Shows how the main results vary with the uncertain params, and which param is worth measuring.</summary>
internal static class UncertaintySection
{
    public const string Title = "Uncertainty";

    private const int MaxBars = 12;

    /// <summary>A component that ranks first in this share of the draws counts as certainly first.</summary>
    private const double CertainShare = 0.95;

    private const int MaxRivals = 3;

    public static Markup Render(ReportContext context)
    {
        var results = context.Uncertainty.Analyses;
        var analyses = results.Select(result => result.Value).OfType<UncertaintyAnalysis>().ToList();
        var rows =
            analyses.SelectMany(analysis => analysis.Summaries).Where(row => row.FirstRankShare is null).ToList();
        var introduction = HtmlElements.Introduction(
            "Some params are uncertain. The other sections use their means. Here they are drawn from their "
            + "distributions, which shows how sure the results are, and which param is worth measuring better.");

        // The availability has the same shares as the unavailability.
        var charted = rows.Where(row => row.Mean.Measure != Measure.Availability && row.StandardDeviation.Value > 0);
        var draws = ReportText.JoinNonEmpty(
            " and ", [.. analyses.Select(analysis => NumberFormat.Count(analysis.Draws, "draw")).Distinct()]);
        return $"""
            {introduction}{results.Select(result => result.RenderIfMissing("An interval"))}
            {Markup.When(rows.Count > 0, RenderTable(context, rows))}
            {HtmlElements.Caption(draws.Length == 0 ? "" : $"From {draws}. A mean has ± one standard error.")}
            {HtmlElements.Columns(charted.Select(row => RenderShares(context, row)))}
            {context.RenderNewNotes(analyses.SelectMany(analysis => analysis.Notes))}
            """;
    }

    /// <summary>Renders the interval of a headline figure, or nothing if it has none.</summary>
    public static Markup RenderInterval(ReportContext context, Result row)
    {
        var range = context.Uncertainty.Find(row) is { } summary ? ReportUncertainty.Describe(summary) : null;
        return Markup.When(range is not null, $"""<p class="interval">{ReportUncertainty.IntervalName}: {range}</p>""");
    }

    /// <summary>Says whether the first rank is certain, or is empty if that is not known.</summary>
    public static string DescribeFirstRank(ReportContext context, ImportanceRanking ranking)
    {
        var shares = ranking.Rows.Select(row => context.Uncertainty.Find(row.Item)?.FirstRankShare)
            .OfType<Result>()
            .Where(share => share.Value > 0)
            .OrderByDescending(share => share.Value)
            .ToList();
        if (shares.Count == 0)
        {
            return "";
        }

        // Identical components that share their params tie in every draw.
        var leader = context.Uncertainty.Find(shares[0])!;
        var tied = shares.FindAll(share => AreTied(context.Uncertainty.Find(share)!, leader));
        var total = tied.Sum(share => share.Value);
        var names = ReportText.List([.. tied.Select(share => share.Component!)], MaxRivals);
        var claim = $"{names} {(tied.Count == 1 ? "ranks" : "rank equal")} first in "
            + $"{UncertaintyLayout.FormatShare(total)} of the draws";
        var rivals = shares.Except(tied).Take(MaxRivals)
            .Select(share => $"{share.Component} in {UncertaintyLayout.FormatShare(share.Value)}");
        var verdict = total >= CertainShare
            ? $"nearly certain: {claim}"
            : $"not certain: {string.Join(", ", rivals.Prepend(claim))}";
        return $"The first rank is {verdict}. Each line is the {ReportUncertainty.IntervalName}.";
    }

    private static bool AreTied(UncertainResult one, UncertainResult other)
    {
        const double Tolerance = 1e-9;
        return one == other || Math.Abs(one.Mean.Value - other.Mean.Value) <= Tolerance * Math.Abs(other.Mean.Value);
    }

    private static string DescribeKeys(ReportContext context, Result row) => ReportText.JoinNonEmpty(
        ", ",
        row.Level is { } level && !context.HasBinaryOutput ? $"at level {NumberFormat.Format(level)}" : "",
        row.Time is { } time ? context.DescribeTime(time) : "");

    private static Markup RenderTable(ReportContext context, List<UncertainResult> rows) => HtmlElements.Table(
        "numbers",
        ["Measure", "Mean", "Standard deviation", "Median", ReportUncertainty.IntervalName],
        rows.Select(row => new[]
        {
            ReportText.JoinNonEmpty(" ", ReportText.Title(row.Mean.Measure), DescribeKeys(context, row.Mean)),
            NumberFormat.Format(row.Mean),
            UncertaintyLayout.FormatRounded(row.StandardDeviation),
            UncertaintyLayout.FormatRounded(row.Quantiles[1]),
            ReportUncertainty.Describe(row),
        }));

    private static Markup RenderShares(ReportContext context, UncertainResult row)
    {
        Result[] shares = [.. row.VarianceShares.Select(share => share with { Component = share.Parameter })];
        var ranked = ImportanceScore.Rank(shares, share => ImportanceScore.FromRows([share])).Take(MaxBars);
        var subject = ReportText.JoinNonEmpty(" ", ReportText.Title(row.Mean.Measure), DescribeKeys(context, row.Mean));
        return HtmlElements.Figure(
            $"Shares of the variance <small>{subject}</small>",
            "The share of the variance that knowing one param exactly would remove (first-order Sobol index).",
            Charts.Bars(row.Mean.Measure, [.. ranked]));
    }
}
