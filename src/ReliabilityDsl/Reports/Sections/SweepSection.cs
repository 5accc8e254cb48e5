using ReliabilityDsl.Asking;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Notation;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>The main figures against the first varied param, with a line for each combination of the others.</summary>
internal static class SweepSection
{
    private const int MostLines = Study.MostSweepLines, MostComponents = 5;

    public static Markup Write(Study study, Effort effort)
    {
        var (points, model) = (study.Sweep!, study.Model);
        List<SweptResult> Sweep(Query query, List<Diagnostic> notes)
        {
            var sweep = new Sweeper(model, points, query, study.Method(), effort.Whole).Run();
            notes.AddRange(sweep.Notes);
            return [.. sweep];
        }

        // A param that shapes the structure may take components away.
        var keepsComponents = !model.Declarations.Parameters.Any(one => one.ShapesStructure && points.Names.Contains(one.Name));
        Measure[] mean = study.IsTwoValued && keepsComponents ? [] : [Measure.Mean];
        Measure[] lead = keepsComponents && points.Names.Length == 1 && study.Lead.Value is { } ranking ? [ranking.Measure] : [];
        Measure[] life = study.IsNeverRepaired ? [Measure.Mttf] : [];
        Measure[] measures = [Measure.Availability, Measure.Unavailability, .. mean, .. life, .. lead];
        var foremost = lead.Length == 0 ? [] : study.Foremost(MostComponents).ConvertAll(component => component.Name);
        var told = new List<Diagnostic>();
        var rows = measures.GroupBy(measure => Ranking.IsOverLife(study, measure)).SelectMany(batch =>
        {
            var query = study.Ask([.. batch]) with { Components = foremost };
            return Sweep(batch.Key ? query with { Times = [] } : query, told);
        }).ToLookup(row => row.Result.Measure);

        var own = Wording.List([.. points.Names.Select(name => $"{name} = {Digits.Of(model.Parameters[name])}")], MostLines);
        return $"""
            {Parts.Meaning($"How the figures move with {Wording.List(points.Names, MostLines)}. The rest of this report has {own}.")}
            {Parts.Columns(measures.Select(measure => Figure(study, measure, rows)))}{study.Remarks(told)}
            """;
    }

    private static Markup Figure(Study study, Measure measure, ILookup<Measure, SweptResult> rows)
    {
        var along = study.Sweep!.Names[0];
        string Subject(SweptResult row) =>
            row.Result.Component ?? string.Join(", ", row.Set.Skip(1).Select(entry => $"{entry.Key} = {Digits.Of(entry.Value)}"));

        var texts = measure == Measure.Availability
            ? rows[measure].Zip(rows[Measure.Unavailability], (h, q) => Digits.Of(h.Result, q.Result))
            : rows[measure].Select(row => Digits.Of(row.Result));
        var lines = rows[measure].Zip(texts, (row, text) => (Name: Subject(row), X: row.Set[along], row.Result, Text: text))
            .GroupBy(entry => entry.Name)
            .Take(MostLines)
            .Select(line => new Line(line.Key, [
                .. from entry in line
                   orderby entry.X
                   let text = $"{line.Key} at {along} = {Digits.Of(entry.X)}: {entry.Text}"
                   select new Point(entry.X.ToDouble(), entry.Result, text.TrimStart()),
            ]));
        var chances = rows[Measure.Unavailability].Select(row => row.Value).ToList();
        var isLogarithmic = measure == Measure.Unavailability && chances.Min() > 0 && chances.Max() > 30 * chances.Min();
        var cut = measure.Has(Keys.Component) ? Parts.Shown(MostComponents, study.Model.Components.Count, "component") : "";
        return Parts.Figure(
            measure, $"{Ranking.Qualifier(study, measure)} {cut}", Charts.Lines(measure, along, [.. lines], isLogarithmic: isLogarithmic));
    }
}
