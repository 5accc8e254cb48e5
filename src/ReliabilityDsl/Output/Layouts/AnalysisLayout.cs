using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>Lays values out to answer the question: the system's figures, then who matters most, then what the symbols mean.</summary>
internal static class AnalysisLayout
{
    public static void Print(TextPage page, Analysis analysis)
    {
        page.WriteBold(analysis.All(row => row is { Measure.StructureDefinition: not null, Probability: null })
            ? $"{analysis.Model.Name}: {NumberFormat.Count(analysis.Model.Components.Count, "component")}, structure alone"
            : Heading(analysis.Model, analysis.ResolvedQuery, DescribeMethods(analysis)));
        var legend = new TableLegend(analysis.Model.TimeUnit);
        var isCurve = analysis.ResolvedQuery.When.Count > 1;
        var all = MeasureSeries.GroupByMeasure(analysis);
        var series = all.FindAll(one => one.Measure.StructureDefinition is null);
        var curves = series.FindAll(one => isCurve && one.Rows[0].Time is not null);
        var still = series.FindAll(one => !curves.Contains(one));

        SystemTable.Print(page, still.FindAll(one => one.IsSystemMeasure), analysis.ResolvedQuery, legend);
        CurveTable.Print(page, curves, legend);
        RankingTable.Print(page, still.FindAll(one => !one.IsSystemMeasure), legend);
        StructureLayout.Print(page, analysis, all.FindAll(one => one.Measure.StructureDefinition is not null), legend);
        legend.Print(page, analysis, analysis.Simulation is { } simulation ? $"one standard error, from {simulation}." : null);
    }

    public static string Heading(Model model, ResolvedQuery scope, string method)
    {
        var when = scope.When.Match(
            steadyState: () => Array.TrueForAll(scope.Requested.Measures, measure => measure.UsesLifetimeFormula(scope)) ? ", to the first failure"
                : scope.HasDynamics ? ", in the long run" : "",
            timePoints: times => times is [var time]
                ? $", at {NumberFormat.Time(time, model.TimeUnit)}"
                : $", at {NumberFormat.Count(times.Length, "time")}");
        return $"{model.Name}: {NumberFormat.Count(model.Components.Count, "component")}{when} ({method})";
    }

    public static string DescribeMethods(IEnumerable<Result> rows) =>
        string.Join(" and ", rows.Select(row => ResultColumns.MethodName(row.Method)).Distinct());
}
