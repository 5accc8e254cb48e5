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
                RenderTile(rows[0], NumberFormat.Format(rows[0]), $"The mean time{unit} until {down}."));
        }

        var main = context.Availability.Main;
        var when = context.When.IsSteadyState && context.AtRequestedTime is null ? "" : $" {context.TimePhrase}";
        yield return RenderTile(main.Availability, main.AvailabilityText, $"The probability that {up}{when}.");
        yield return RenderTile(
            main.Unavailability,
            main.UnavailabilityText,
            $"The probability that {down}{when}{DescribeYearlyDowntime(context)}.");
        if (!context.HasBinaryOutput)
        {
            var mean = context.Availability.Mean;
            var maximum = context.IsSampled ? "" : $" The maximum is {NumberFormat.Format(context.SystemValues[^1])}.";
            yield return RenderTile(
                mean, NumberFormat.Format(mean), $"The expected output of the system{when}.{maximum}");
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
                RenderTile(level.Availability, level.AvailabilityText, $"The probability that {up} {when}."),
                RenderTile(level.Unavailability, level.UnavailabilityText, $"The probability that {down} {when}."),
                Markup.When(
                    !context.HasBinaryOutput,
                    RenderTile(mean, NumberFormat.Format(mean), $"The expected output of the system {when}.")),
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
        var isTimeAverage = context.HasTransitions && context.When.IsSteadyState && context.Model.TimeUnit is not null;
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

    private static Markup RenderTile(Result row, string value, string description) => $"""
        <div class="tile{(value.Length > MaxLargeValueLength ? " long" : "")}" data-measure="{row.Measure.Name}">
        <h3>{ReportText.Title(row.Measure)}</h3><p class="value">{value}</p><p>{description}</p></div>
        """;

    private static Markup RenderLosses(ReportContext context, LossShares losses) => HtmlElements.Figure(
        $"{LossSection.Title}",
        $"{ReportText.JoinNonEmpty(" ", "Loss shares", losses.When)}. {losses.Describe(context)}",
        RenderRows(losses.Ranking));

    private static Markup RenderRows(ImportanceRanking ranking)
    {
        Markup RenderRow(Ranked<Result> row) => $"""
            <tr><td class="rank">{row.Rank}</td><th>{row.Item.Component}</th>
            <td class="bar"><span style="width:{100 * ranking.RelativeImportance(row.Item.Component!)}%"></span></td>
            <td>{NumberFormat.Format(row.Item)}</td></tr>
            """;

        return $"""<div><table class="ranking">{ranking.Rows.Take(MaxComponents).Select(RenderRow)}</table></div>""";
    }

    private static Markup RenderRanking(ReportContext context, ImportanceRanking ranking)
    {
        var measure = ranking.Measure;
        var noun = measure.HasAnyKey(MeasureKeys.Subcomponent) ? "units" : "components";
        var title =
            ranking == context.CriticalityRanking ? "Where improvement helps most" : $"The most important {noun}";
        var criterion = ReportText.JoinNonEmpty(" ", ReportText.Title(measure), context.DescribeLevelAndTime(measure));
        return HtmlElements.Figure($"{title}", $"{criterion}. {measure.Meaning}", RenderRows(ranking));
    }
}
