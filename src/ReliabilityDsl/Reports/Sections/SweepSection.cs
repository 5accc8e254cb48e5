using ReliabilityDsl.Analyses;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>
/// Plots the main results against the first varied parameter, with a line for each combination of the other parameters.
/// </summary>
internal static class SweepSection
{
    private const int MaxLines = ReportContext.MaxSweepLines;
    private const int MaxComponents = 5;

    /// <summary>The unavailability gets a logarithmic axis if it varies by more than this factor.</summary>
    private const double MaxLinearRatio = 30;

    public static Markup Render(ReportContext context, SectionTimeBudget budget)
    {
        var grid = context.Sweep!;
        var model = context.Model;
        var measures = SelectMeasures(context);
        var hasImportance = measures.Contains(context.PrimaryRanking.Value?.Measure!);
        var components = hasImportance ? context.MostImportantNames(MaxComponents) : [];
        List<SweptResult> results = [];
        List<Diagnostic> notes = [];
        foreach (var batch in measures.GroupBy(context.IsLifetimeMeasure))
        {
            var query = context.CreateLifetimeOrTimeQuery([.. batch]) with { Components = components };
            var sweep =
                new SweepRunner(model, grid, query, context.GetAnalysisOptions(), budget.WithoutTimeLimit).Run();
            results.AddRange(sweep);
            notes.AddRange(sweep.Notes);
        }

        var rows = results.ToLookup(row => row.Result.Measure);
        var baseValues =
            Array.ConvertAll(grid.Names, name => $"{name} = {NumberFormat.Format(model.Parameters[name])}");
        var introduction = HtmlElements.Introduction(
            $"The charts show how the results depend on {ReportText.List(grid.Names, MaxLines)}. "
            + $"The rest of this report uses {ReportText.List(baseValues, MaxLines)}.");
        var figures = HtmlElements.Columns(measures.Select(measure => RenderFigure(context, measure, rows)));
        if (context.Options.Measures.Count > 0 && !hasImportance)
        {
            notes.Add(Diagnostic.Note(
                "importance is plotted only for a sweep of one param that does not change the structure; "
                + "use rel sweep to get its values"));
        }

        return $"{introduction}\n{figures}{context.RenderNewNotes(notes)}";
    }

    private static List<Measure> SelectMeasures(ReportContext context)
    {
        // A structural parameter can remove components and change the values of the system.
        var names = context.Sweep!.Names;
        var keepsStructure = !context.Sweep.ChangesStructure;
        List<Measure> measures = [Measure.Availability, Measure.Unavailability];
        if (!context.HasBinaryOutput || !keepsStructure)
        {
            measures.Add(Measure.Mean);
        }

        if (context.IsNonRepairable)
        {
            measures.Add(Measure.Mttf);
        }

        // An importance chart has a line for each component, so it cannot also have lines for other parameters.
        if (keepsStructure && names.Length == 1 && context.PrimaryRanking.Value is { } ranking)
        {
            measures.AddRange(context.Options.Measures.Prepend(ranking.Measure).Distinct());
        }

        return measures;
    }

    private static Markup RenderFigure(ReportContext context, Measure measure, ILookup<Measure, SweptResult> rows)
    {
        var parameter = context.Sweep!.Names[0];
        var texts = measure == Measure.Availability
            ? rows[measure].Zip(rows[Measure.Unavailability], (up, down) => NumberFormat.Format(up.Result, down.Result))
            : rows[measure].Select(row => NumberFormat.Format(row.Result));
        ChartPoint CreatePoint(string lineName, SweptResult row, string text)
        {
            var x = row.Set[parameter];
            var tooltip = $"{lineName} at {parameter} = {NumberFormat.Format(x)}: {text}";
            return new ChartPoint(x.ToDouble(), row.Result, tooltip.TrimStart());
        }

        var lines = rows[measure].Zip(texts, (row, text) => (Row: row, Text: text))
            .GroupBy(entry => LineName(entry.Row))
            .Take(MaxLines)
            .Select(line => new ChartLine(line.Key, [
                .. from entry in line
                   orderby entry.Row.Set[parameter]
                   select CreatePoint(line.Key, entry.Row, entry.Text),
            ]));
        var isLogarithmic = measure == Measure.Unavailability && HasWideRange(rows[measure]);
        var subset = measure.HasAnyKey(MeasureKeys.Component)
            ? ReportText.DescribeSubset(MaxComponents, context.Model.Components.Count, "component")
            : "";
        return HtmlElements.Figure(
            measure,
            ReportText.JoinNonEmpty(", ", context.DescribeLevelAndTime(measure), subset),
            Charts.Lines(measure, parameter, [.. lines], isLogarithmic: isLogarithmic));
    }

    private static string LineName(SweptResult row) => row.Result.Component
        ?? string.Join(", ", row.Set.Skip(1).Select(entry => $"{entry.Key} = {NumberFormat.Format(entry.Value)}"));

    private static bool HasWideRange(IEnumerable<SweptResult> rows)
    {
        var min = rows.Min(row => row.Value);
        return min > 0 && rows.Max(row => row.Value) > MaxLinearRatio * min;
    }
}
