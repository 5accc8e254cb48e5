using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.FaultTrees;
using ReliabilityDsl.Formatting;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>Shows the main results at the top of the page, for a reader who reads nothing else.</summary>
internal static class SummarySection
{
    private const int MaxComponents = 5;
    private const double HoursPerYear = 8760;

    /// <summary>If a value has more characters than this, all tiles use a smaller font.</summary>
    private const int MaxLargeValueLength = 13;

    private const string SampledNote =
        "The values are Monte Carlo estimates ± one standard error. Error bars and bands show ± two standard errors, "
        + "which is about a 95% confidence interval. A † marks a value that the samples observed rarely or never. Its "
        + "error is a conservative bound.";

    public static Markup Render(ReportContext context, LossShares? losses, Markup badge)
    {
        var facts = ReportText.JoinNonEmpty(
            " · ",
            Path.GetFileName(context.Model.Source?.File ?? ""),
            NumberFormat.Count(context.UsedComponents.Length, "component"),
            context.AtRequestedTime is null
                ? context.TimePhrase
                : $"{context.DescribeTime(context.Times[^1])} and {context.TimePhrase}",
            DescribeMethod(context));

        // The losses and the criticality both tell where an improvement helps, so one of them is enough.
        Markup[] lossFigure = losses is { Total: > 0 } ? [RenderLosses(context, losses)] : [];
        var criticality = lossFigure.Length == 0 ? context.CriticalityRanking : null;
        var rankings = new[] { context.PrimaryRanking.Value, criticality }.OfType<ImportanceRanking>();
        return $"""
            <header id="summary">
            <div class="masthead"><p class="kicker">Reliability report</p>{badge}</div>
            <h1>{context.Title}</h1>
            <p class="facts">{facts}</p>
            {RenderRequestedTime(context)}<div class="tiles">{RenderTiles(context)}</div>
            {RenderNotes(context)}
            {HtmlElements.Columns([.. lossFigure, .. rankings.Select(ranking => RenderRanking(context, ranking))])}
            </header>
            """;
    }

    private static string DescribeMethod(ReportContext context)
    {
        if (context.Availability.Analysis.Simulation is { } simulation)
        {
            return $"estimated from {simulation}";
        }

        Result[] results =
        [
            .. context.Availability.Analysis, .. context.Mttf?.Value?.ToArray() ?? [],
            .. context.AtRequestedTime?.Value?.ToArray() ?? [],
        ];
        if (Array.Exists(results, row => row.StandardError is not null))
        {
            return "partly estimated by simulation";
        }

        return results.All(row => row.Method == Method.Exact) ? "computed exactly" : "computed numerically";
    }

    private static IEnumerable<Markup> RenderNotes(ReportContext context)
    {
        yield return HtmlElements.Notes(
        [
            .. context.Model.Warnings, .. context.Notes, .. context.Availability.Analysis.Notes,
            .. context.Mttf?.Value?.Notes ?? [], .. context.AtRequestedTime?.Value?.Notes ?? [],
        ]);
        if (context.IsSampled)
        {
            yield return HtmlElements.Note(SampledNote);
        }

        if (!context.When.IsSteadyState && context.Times.Length == 0)
        {
            yield return HtmlElements.Note(
                "Nothing is repaired, so the steady state is of no interest. No time was given, so the report shows "
                + $"the system {context.TimePhrase}.");
        }
    }

    private static IEnumerable<Markup> RenderTiles(ReportContext context)
    {
        var (up, down) = DescribeUpAndDown(context);
        if (context.Mttf is { } mttf)
        {
            var unit = context.Model.TimeUnit is { } name ? $", in {name}," : "";
            yield return mttf.Render("The mean time to failure", rows =>
                RenderTile(context, rows[0], NumberFormat.Format(rows[0]), $"The mean time{unit} until {down}."));
        }

        var main = context.Availability.Main;
        var when = context.When.IsSteadyState && context.AtRequestedTime is null ? "" : $" {context.TimePhrase}";
        yield return RenderTile(context, main.Availability, main.AvailabilityText, $"The probability that {up}{when}.");
        yield return RenderTile(
            context, main.Unavailability,
            main.UnavailabilityText,
            $"The probability that {down}{when}{DescribeYearlyDowntime(context)}.");
        if (!context.HasBinaryOutput)
        {
            var mean = context.Availability.Mean;
            var maximum = context.IsSampled ? "" : $" The maximum is {NumberFormat.Format(context.SystemValues[^1])}.";
            yield return RenderTile(
                context, mean, NumberFormat.Format(mean), $"The expected output of the system{when}.{maximum}");
        }
    }

    private static Markup RenderRequestedTime(ReportContext context)
    {
        if (context.AtRequestedTime is not { } result)
        {
            return Markup.Empty;
        }

        var (up, down) = DescribeUpAndDown(context);
        var when = context.DescribeTime(context.Times[^1]);
        return result.Render($"The availability {when}", analysis =>
        {
            var level = AvailabilityByLevel.ListLevels(analysis)[0];
            var mean = analysis.Single(row => row.Measure == Measure.Mean);
            Markup[] tiles =
            [
                RenderTile(context, level.Availability, level.AvailabilityText, $"The probability that {up} {when}."),
                RenderTile(
                    context, level.Unavailability, level.UnavailabilityText, $"The probability that {down} {when}."),
                Markup.When(
                    !context.HasBinaryOutput,
                    RenderTile(context, mean, NumberFormat.Format(mean), $"The expected output of the system {when}.")),
            ];
            return $"""<div class="tiles">{tiles}</div>""";
        });
    }

    private static (string Up, string Down) DescribeUpAndDown(ReportContext context)
    {
        if (context.Model.Source is OpenPsaSource or GalileoSource)
        {
            return ("the top event has not occurred", "the top event has occurred");
        }

        var level = NumberFormat.Format(context.Availability.MainLevel);
        return context.LevelPhrase.Length == 0
            ? ("the system works", "the system has failed")
            : ($"the system delivers {level} or more", $"the system delivers less than {level}");
    }

    private static string DescribeYearlyDowntime(ReportContext context)
    {
        var unavailability = context.Availability.Main.Unavailability;
        var isTimeAverage = context is { HasTransitions: true, Model.TimeUnit: not null }
            && (context.When.IsSteadyState || context.When.IsOverPeriods);
        if (!isTimeAverage || unavailability.Value == 0 || unavailability.IsBound)
        {
            return "";
        }

        // Hours are used from 1.5 hours on, and minutes from 1.5 minutes (0.025 hours) on.
        var hours = unavailability.Value * HoursPerYear;
        var (duration, unit) = hours switch
        {
            >= 100 => (hours / 24, "days"),
            >= 1.5 => (hours, "hours"),
            >= 0.025 => (hours * 60, "minutes"),
            _ => (hours * 3600, "seconds"),
        };
        return $": about {NumberFormat.Significant(duration, duration < 100 ? 2 : 3)} {unit} a year";
    }

    private static Markup RenderTile(ReportContext context, Result row, string value, string description) => $"""
        <div class="tile{(value.Length > MaxLargeValueLength ? " long" : "")}" data-measure="{row.Measure.Name}">
        <h3>{ReportText.Title(row.Measure)}</h3><p class="value">{value}</p>
        {UncertaintySection.RenderInterval(context, row)}<p>{description}</p></div>
        """;

    private static Markup RenderLosses(ReportContext context, LossShares losses) => HtmlElements.Figure(
        $"{LossSection.Title}",
        $"{ReportText.JoinNonEmpty(" ", "Loss shares", losses.When)}. {losses.Describe(context)}",
        RenderRows(context, losses.Ranking));

    private static Markup RenderRows(ReportContext context, ImportanceRanking ranking)
    {
        // The bars shrink if an interval reaches beyond the longest one.
        var rows = ranking.Rows.Take(MaxComponents).ToList();
        var intervals = rows.ConvertAll(row => context.Uncertainty.FindRangeOfMagnitude(row.Item));
        var longest = intervals.Select(range => range?.High ?? 0).Where(double.IsFinite)
            .Append(ranking.MaxMagnitude).Max();
        var fullWidth = longest > 0 ? 100 * ranking.MaxMagnitude / longest : 100;
        double ToWidth(double magnitude) => magnitude > 0 ? 100 * Math.Min(magnitude / longest, 1) : 0;
        Markup RenderLine((double Low, double High)? interval) => interval is var (low, high)
            ? (Markup)$"""<i style="margin-left:{ToWidth(low)}%;width:{ToWidth(high) - ToWidth(low)}%"></i>"""
            : Markup.Empty;
        Markup RenderRange(Result row) => context.Uncertainty.Find(row) is { } summary
            ? (Markup)$"""<span class="interval">{ReportUncertainty.Describe(summary)}</span>"""
            : Markup.Empty;
        Markup RenderRow(Ranked<Result> row, int index) => $"""
            <tr><td class="rank">{row.Rank}</td><th>{row.Item.Component}</th><td class="bar">
            <span style="width:{fullWidth * ranking.RelativeImportance(row.Item.Component!)}%"></span>
            {RenderLine(intervals[index])}</td><td>{NumberFormat.Format(row.Item)}{RenderRange(row.Item)}</td></tr>
            """;

        var caption = HtmlElements.Caption(UncertaintySection.DescribeFirstRank(context, ranking));
        return $"""<div><table class="ranking">{rows.Select(RenderRow)}</table>{caption}</div>""";
    }

    private static Markup RenderRanking(ReportContext context, ImportanceRanking ranking)
    {
        var measure = ranking.Measure;
        var noun = measure.HasAnyKey(MeasureKeys.Subcomponent) ? "units" : "components";
        var title =
            ranking == context.CriticalityRanking ? "Where improvement helps most" : $"The most important {noun}";
        var criterion = ReportText.JoinNonEmpty(" ", ReportText.Title(measure), context.DescribeLevelAndTime(measure));
        return HtmlElements.Figure($"{title}", $"{criterion}. {measure.Meaning}", RenderRows(context, ranking));
    }
}
