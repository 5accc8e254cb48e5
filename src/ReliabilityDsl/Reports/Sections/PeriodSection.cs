using ReliabilityDsl.Analyses;
using ReliabilityDsl.Formatting;
using ReliabilityDsl.Output.Layouts;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>Shows the averages and totals of each requested period, and their spread.</summary>
internal static class PeriodSection
{
    public const string Title = "Results by period";

    private const int MaxTableRows = 40;

    private static readonly Rational[] Quantiles = [new(1, 10), new(1, 2), new(9, 10)];

    public static Markup Render(ReportContext context, SectionTimeBudget budget)
    {
        var main = context.HasBinaryOutput ? Measure.Unavailability : Measure.Mean;
        Measure[] measures = context.HasBinaryOutput
            ? [main, Measure.DownTime, Measure.Failures]
            : [main, Measure.Unavailability, Measure.DownTime, Measure.Failures, Measure.TotalShortfall];
        var query = context.CreateQuery(main) with { Times = [], Periods = context.Options.Periods };
        var resolved = context.Resolve(query);
        query = query with { Measures = Array.FindAll(measures, each => each.NotApplicableReason(resolved) is null) };
        var averages = budget.Try(progress => context.Analyze(query, progress, budget.ExactSeconds));
        var introduction = HtmlElements.Introduction(
            "The system starts at time 0, as the model says. Each value is an average or a total over one period"
            + $"{(context.LevelPhrase.Length > 0 ? $", {context.LevelPhrase}" : "")}.");
        return $"{introduction}{averages.Render("The results by period", rows => RenderAverages(context, rows, main))}";
    }

    /// <summary>Renders the quantiles of the main measure. They always need a simulation.</summary>
    public static Markup RenderSpread(ReportContext context, SectionTimeBudget budget)
    {
        var main = context.HasBinaryOutput ? Measure.Unavailability : Measure.Mean;
        var query = context.CreateQuery(main) with { Times = [], Periods = context.Options.Periods };
        query = query with { Quantiles = Quantiles };
        var spread = budget.Try(
            progress => Analyzer.Simulate(context.Model, query, context.Options.Analysis.Sampling, progress));
        var introduction = HtmlElements.Introduction(
            $"The {ReportText.Title(main).ToLowerInvariant()} of a real period differs from its expected value. "
            + "In 10%, 50% and 90% of the simulated histories, it is at or below these values.");
        return $"{introduction}{spread.Render("The spread", rows => RenderQuantiles(context, rows, main))}";
    }

    private static Markup RenderAverages(ReportContext context, Analysis analysis, Measure main)
    {
        var legend = new TableLegend(context.Model.TimeUnit);
        string Heading(Result row) =>
            ReportText.Title(row.Measure) + (legend.Unit(row.Measure) is { Length: > 0 } unit ? $" ({unit})" : "");

        var chart = RenderChart(context, main, analysis.Where(row => row.Measure == main), _ => "");
        return $"{chart}{RenderTable(context, analysis, Heading)}{context.RenderNewNotes(analysis.Notes)}";
    }

    private static Markup RenderQuantiles(ReportContext context, Analysis analysis, Measure main)
    {
        static string Heading(Result row) => QuantileTable.DescribeQuantile(row.Quantile!.Value);

        var rows = analysis.Where(row => row.Quantile is not null).ToList();
        return $"""
            {RenderChart(context, main, rows, Heading)}{RenderTable(context, rows, Heading)}
            {HtmlElements.Caption($"Simulation: {analysis.Simulation}.")}{context.RenderNewNotes(analysis.Notes)}
            """;
    }

    // A chart needs several periods, each of which starts where the one before it ends.
    private static Markup RenderChart(
        ReportContext context, Measure measure, IEnumerable<Result> rows, Func<Result, string> lineName)
    {
        var unit = context.Model.TimeUnit;
        var periods = rows.Select(row => row.Period!.Value).Distinct().ToList();
        if (periods.Count < 2 || periods.Zip(periods.Skip(1)).Any(pair => pair.First.To != pair.Second.From))
        {
            return Markup.Empty;
        }

        ChartPoint CreatePoint(Result row) => new(
            row.Period!.Value.To.ToDouble(),
            row,
            $"{lineName(row)} {TimeKey.Of(row).Describe(unit)}: {NumberFormat.Format(row)}".TrimStart());

        var lines = rows.GroupBy(lineName).Select(line => new ChartLine(line.Key, [.. line.Select(CreatePoint)]));
        var chart = Charts.Lines(measure, $"time{context.UnitSuffix}", [.. lines], periods[0].From.ToDouble());
        return HtmlElements.Figure(measure, "by period", chart);
    }

    private static Markup RenderTable(ReportContext context, IEnumerable<Result> rows, Func<Result, string> heading)
    {
        var periods = rows.GroupBy(TimeKey.Of).ToList();
        var table = HtmlElements.Table(
            "numbers",
            [new TableLegend(context.Model.TimeUnit).TimeHeading(periods[0].Key), .. periods[0].Select(heading)],
            Subsampling.EvenlySpaced(periods, MaxTableRows)
                .Select(period => period.Select(NumberFormat.Format).Prepend(period.Key.ToString()).ToArray()));
        var subset = ReportText.DescribeSubset(MaxTableRows, periods.Count, "period");
        return $"{table}{HtmlElements.Caption(subset.Length > 0 ? $"The table shows {subset}." : "")}";
    }
}
