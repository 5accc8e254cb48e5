using ReliabilityDsl.Analyses;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>The main figures against the first varied param, with a line for each combination of the others.</summary>
internal static class SweepSection
{
    private const int MostLines = ReportContext.MaxSweepLines, MostComponents = 5;

    public static Markup Write(ReportContext study, SectionTimeBudget effort)
    {
        var (points, model) = (study.Sweep!, study.Model);
        List<SweptResult> Sweep(Query query, List<Diagnostic> notes)
        {
            var sweep = new SweepRunner(model, points, query, study.GetAnalysisOptions(), effort.WithoutTimeLimit).Run();
            notes.AddRange(sweep.Notes);
            return [.. sweep];
        }

        // A param that shapes the structure may take components away.
        var keepsComponents = !model.Declarations.Parameters.Any(one => one.IsStructural && points.Names.Contains(one.Name));
        Measure[] mean = study.HasBinaryOutput && keepsComponents ? [] : [Measure.Mean];
        Measure[] lead = keepsComponents && points.Names.Length == 1 && study.PrimaryRanking.Value is { } ranking ? [ranking.Measure] : [];
        Measure[] life = study.IsNonRepairable ? [Measure.Mttf] : [];
        Measure[] measures = [Measure.Availability, Measure.Unavailability, .. mean, .. life, .. lead];
        var foremost = lead.Length == 0 ? [] : study.MostImportantComponents(MostComponents).ConvertAll(component => component.Name);
        var told = new List<Diagnostic>();
        var rows = measures.GroupBy(measure => ImportanceRanking.IsLifetimeMeasure(study, measure)).SelectMany(batch =>
        {
            var query = study.CreateQuery([.. batch]) with { Components = foremost };
            return Sweep(batch.Key ? query with { Times = [] } : query, told);
        }).ToLookup(row => row.Result.Measure);

        var own = ReportText.List([.. points.Names.Select(name => $"{name} = {NumberFormat.Format(model.Parameters[name])}")], MostLines);
        return $"""
            {HtmlElements.Introduction($"How the figures move with {ReportText.List(points.Names, MostLines)}. The rest of this report has {own}.")}
            {HtmlElements.Columns(measures.Select(measure => Figure(study, measure, rows)))}{study.RenderNewNotes(told)}
            """;
    }

    private static Markup Figure(ReportContext study, Measure measure, ILookup<Measure, SweptResult> rows)
    {
        var along = study.Sweep!.Names[0];
        string Subject(SweptResult row) =>
            row.Result.Component ?? string.Join(", ", row.Set.Skip(1).Select(entry => $"{entry.Key} = {NumberFormat.Format(entry.Value)}"));

        var texts = measure == Measure.Availability
            ? rows[measure].Zip(rows[Measure.Unavailability], (h, q) => NumberFormat.Format(h.Result, q.Result))
            : rows[measure].Select(row => NumberFormat.Format(row.Result));
        var lines = rows[measure].Zip(texts, (row, text) => (Name: Subject(row), X: row.Set[along], row.Result, Text: text))
            .GroupBy(entry => entry.Name)
            .Take(MostLines)
            .Select(line => new ChartLine(line.Key, [
                .. from entry in line
                   orderby entry.X
                   let text = $"{line.Key} at {along} = {NumberFormat.Format(entry.X)}: {entry.Text}"
                   select new ChartPoint(entry.X.ToDouble(), entry.Result, text.TrimStart()),
            ]));
        var chances = rows[Measure.Unavailability].Select(row => row.Value).ToList();
        var isLogarithmic = measure == Measure.Unavailability && chances.Min() > 0 && chances.Max() > 30 * chances.Min();
        var cut = measure.HasAnyKey(MeasureKeys.Component) ? HtmlElements.DescribeSubset(MostComponents, study.Model.Components.Count, "component") : "";
        return HtmlElements.Figure(
            measure, $"{ImportanceRanking.DescribeLevelAndTime(study, measure)} {cut}", Charts.Lines(measure, along, [.. lines], isLogarithmic: isLogarithmic));
    }
}
