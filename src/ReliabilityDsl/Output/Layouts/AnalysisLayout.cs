using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Notation;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>Lays values out to answer the question: the system's figures, then who matters most, then what the symbols mean.</summary>
internal static class AnalysisLayout
{
    public static void Print(Page page, Analysis analysis)
    {
        page.Strong(analysis.All(row => row is { Measure.OfStructure: not null, Probability: null })
            ? $"{analysis.Model.Name}: {Digits.Count(analysis.Model.Components.Count, "component")}, structure alone"
            : Heading(analysis.Model, analysis.Scope, Methods(analysis)));
        var legend = new Legend(analysis.Model.TimeUnit);
        var isCurve = analysis.Scope.Question.Times is { Length: > 1 };
        var all = Series.Of(analysis);
        var series = all.FindAll(one => one.Measure.OfStructure is null);
        var curves = series.FindAll(one => isCurve && one.Rows[0].Time is not null);
        var still = series.FindAll(one => !curves.Contains(one));

        SystemTable.Print(page, still.FindAll(one => one.IsOfSystem), analysis.Scope, legend);
        CurveTable.Print(page, curves, legend);
        RankingTable.Print(page, still.FindAll(one => !one.IsOfSystem), legend);
        StructureLayout.Print(page, analysis, all.FindAll(one => one.Measure.OfStructure is not null), legend);
        legend.Print(page, analysis, analysis.Simulation is { } simulation ? $"one standard error, from {simulation}." : null);
    }

    public static string Heading(Model model, Scope scope, string method)
    {
        var when = scope.Question.Times switch
        {
            null => Array.TrueForAll(scope.Question.Measures, measure => measure.IsLifetime(scope)) ? ", to the first failure"
                : scope.HasDynamics ? ", in the long run" : "",
            [var time] => $", at {Digits.Time(time, model.TimeUnit)}",
            var times => $", at {Digits.Count(times.Length, "time")}",
        };
        return $"{model.Name}: {Digits.Count(model.Components.Count, "component")}{when} ({method})";
    }

    public static string Methods(IEnumerable<Result> rows) =>
        string.Join(" and ", rows.Select(row => ResultColumns.Name(row.Method)).Distinct());
}
