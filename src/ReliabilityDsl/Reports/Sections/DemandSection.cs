using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>Shows the availability, the mean up time and the mean down time at each demand level.</summary>
internal static class DemandSection
{
    private const int MaxPoints = 200;
    private const int MaxRows = 40;

    /// <summary>A probability below this is of no interest in a chart.</summary>
    private const double NegligibleProbability = 1e-12;

    public static Markup Render(ReportContext context, SectionTimeBudget budget)
    {
        var hasCurve = context.Availability.All.Length > 1;
        var introduction = HtmlElements.Introduction(
            "Availability is the probability that the system meets a demand. " + (hasCurve
                ? "A higher demand is met less often."
                : "This system has only one demand level, so there is no curve."));
        return $"{introduction}{(hasCurve ? RenderCharts(context) : Markup.Empty)}{RenderTable(context, budget)}";
    }

    private static Markup RenderCharts(ReportContext context)
    {
        // If there are many levels, the range in which the availability falls gets as many points as the whole range.
        var all = context.Availability.All;
        var falling = Array.FindAll(
            all, entry => Math.Min(entry.Availability.Value, entry.Unavailability.Value) > NegligibleProbability);
        var shown = Subsampling.EvenlySpaced(all, MaxPoints)
            .Union(Subsampling.EvenlySpaced(falling, MaxPoints))
            .OrderBy(entry => entry.Level)
            .ToList();

        // The true curve is a step function, but its steps are known only if every level is shown.
        var isStepFunction = context.Availability.IsComplete && shown.Count == all.Length;
        var axisTitle = isStepFunction ? "demand" : $"demand ({NumberFormat.Count(shown.Count, "level")} shown)";
        Markup RenderChart(Measure measure, List<ChartPoint> points, bool isLogarithmic)
        {
            double? stepsFrom = isStepFunction && points is [var first, ..] ? FindValueBelow(context, first.X) : null;
            var chart = Charts.Lines(measure, axisTitle, [new("", points)], stepsFrom, isLogarithmic);
            return HtmlElements.Figure(measure, isLogarithmic ? "on a logarithmic scale" : "", chart);
        }

        var minUnavailability = shown.Count > MaxRows && falling.Length > 1 ? NegligibleProbability : 0;
        var availability = shown.ConvertAll(entry => CreatePoint(entry.Availability, entry.AvailabilityText));
        var unavailability = shown.FindAll(entry => entry.Unavailability.Value > minUnavailability)
            .ConvertAll(entry => CreatePoint(entry.Unavailability, entry.UnavailabilityText));
        return HtmlElements.Columns(
        [
            RenderChart(Measure.Availability, availability, isLogarithmic: false),
            RenderChart(Measure.Unavailability, unavailability, isLogarithmic: true),
        ]);
    }

    private static ChartPoint CreatePoint(Result row, string text) =>
        new(row.Level!.Value.ToDouble(), row, $"demand {NumberFormat.Format(row.Level.Value)}: {text}");

    /// <summary>Returns the largest value of the system below a level, or the level itself if there is none.</summary>
    private static double FindValueBelow(ReportContext context, double level) =>
        context.SystemValues.Select(value => value.ToDouble()).LastOrDefault(value => value < level, level);

    private static Markup RenderTable(ReportContext context, SectionTimeBudget budget)
    {
        var shown = Subsampling.EvenlySpaced(context.Availability.Tabulated, MaxRows);
        var query = new Query(Measure.MeanUpTime, Measure.MeanDownTime)
        {
            Levels = shown.ConvertAll(entry => entry.Level),
        };
        var meanTimes = context.HasTransitions && context.When.IsSteadyState
            ? budget.Try(progress => context.Analyze(query, progress, budget.ExactSeconds))
            : null;
        var timeMeasures = meanTimes?.Value is null ? [] : query.Measures;
        var unit = context.UnitSuffix;
        string[] FormatRow(LevelAvailability entry) =>
        [
            NumberFormat.Format(entry.Level), entry.AvailabilityText, entry.UnavailabilityText,
            .. timeMeasures.Select(measure => NumberFormat.Format(meanTimes!.Value!.Get(measure, level: entry.Level))),
        ];

        var table = HtmlElements.Table(
            "numbers",
            ["Demand", "Availability", "Unavailability", .. timeMeasures.Select(time => ReportText.Title(time) + unit)],
            shown.Select(FormatRow));
        var caption = ReportText.JoinNonEmpty(
            " ",
            shown.Count < context.Availability.All.Length ? "The table shows a selection of the levels." : "",
            timeMeasures.Count > 0
                ? "An up time is a period in which the demand is met, and a down time is a period in which it is not."
                : "");
        var notes = meanTimes?.Render("The mean up and down times", analysis => context.RenderNewNotes(analysis.Notes));
        return $"{table}{HtmlElements.Caption(caption)}\n{notes ?? Markup.Empty}";
    }
}
