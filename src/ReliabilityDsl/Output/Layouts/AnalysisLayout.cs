using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>
/// Prints an analysis as text: the measures of the system, the curves, the importance rankings, the structural measures
/// and the legend.
/// </summary>
internal static class AnalysisLayout
{
    private const int PercentDigits = 3;

    public static void Print(TextPage page, Analysis analysis)
    {
        var model = analysis.Model;
        var query = analysis.ResolvedQuery;
        var isStructural = analysis.All(row => row is { Measure.StructureDefinition: not null, Probability: null });
        page.WriteBold(isStructural
            ? $"{DescribeSystem(model)}, structural analysis"
            : Heading(model, query, DescribeMethods(analysis)));

        var all = MeasureSeries.GroupByMeasure(analysis.Where(row => row.Quantile is null));
        var structural = all.FindAll(series => series.Measure.StructureDefinition is not null);
        var probabilistic = all.FindAll(series => series.Measure.StructureDefinition is null);
        var curves = probabilistic.FindAll(series => query.When.Count > 1 && !TimeKey.Of(series.Rows[0]).IsEmpty);
        var pointValues = probabilistic.FindAll(series => !curves.Contains(series));

        var lostOutput = DescribeLostOutput(pointValues, model);
        var legend = new TableLegend(model.TimeUnit);
        SystemTable.Print(page, pointValues.FindAll(series => series.IsSystemMeasure), query, legend, lostOutput);
        CurveTable.Print(page, curves, legend);
        QuantileTable.Print(page, [.. analysis.Where(row => row.Quantile is not null)], legend);
        RankingTable.Print(page, pointValues.FindAll(series => !series.IsSystemMeasure), legend);
        StructureLayout.Print(page, analysis, structural, legend);
        legend.Print(page, analysis, analysis.Simulation is { } simulation ? $"Simulation: {simulation}." : null);
    }

    /// <summary>Returns a first line such as "station: 3 components, steady state (exact)".</summary>
    public static string Heading(Model model, ResolvedQuery query, string method)
    {
        var when = query.When.Match(
            steadyState: () => DescribeWithoutTimes(query),
            timePoints: times => times is [var time]
                ? $", at {NumberFormat.Time(time, model.TimeUnit)}"
                : $", at {NumberFormat.Count(times.Length, "time point")}",
            periods: periods => periods is [var period]
                ? $", {new TimeKey(null, period).Describe(model.TimeUnit)}"
                : $", over {NumberFormat.Count(periods.Length, "period")}");
        return $"{DescribeSystem(model)}{when} ({method})";
    }

    public static string DescribeMethods(IEnumerable<Result> rows)
    {
        var names = new List<string>();
        Method? previous = null;
        foreach (var row in rows)
        {
            if (row.Method != previous && !names.Contains(ResultColumns.MethodName(row.Method)))
            {
                names.Add(ResultColumns.MethodName(row.Method));
            }

            previous = row.Method;
        }

        return string.Join(" and ", names);
    }

    // The losses give the whole only if every component has a row. A sum of estimates has no known standard error.
    private static string? DescribeLostOutput(List<MeasureSeries> allSeries, Model model)
    {
        var losses = allSeries.Find(series => series.Measure == Measure.Loss)?.Rows;
        if (losses?.Count != model.Components.Count || losses[0].StandardError is not null)
        {
            return null;
        }

        var lost = losses.Sum(row => row.Value);
        var mean = allSeries.Find(series => series.Measure == Measure.Mean)?.Rows[0].Value;
        var share = lost > 0 && mean >= 0
            ? $" ({NumberFormat.Significant(100 * lost / (mean.Value + lost), PercentDigits)}% of the "
                + $"{NumberFormat.Rounded(mean.Value + lost)} with every component at its best)"
            : "";
        return $"lost output = {NumberFormat.Rounded(lost)}{share}";
    }

    private static string DescribeSystem(Model model) =>
        $"{model.Name}: {NumberFormat.Count(model.Components.Count, "component")}";

    private static string DescribeWithoutTimes(ResolvedQuery query)
    {
        if (Array.TrueForAll(query.Requested.Measures, measure => measure.UsesLifetimeFormula(query)))
        {
            return ", until the first failure";
        }

        return query.HasDynamics ? ", steady state" : "";
    }
}
