using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.StructuralAnalysis;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Analyses;

/// <summary>Answers a query for measures of structure alone.</summary>
internal static class StructureAnalyzer
{
    public static IReadOnlyList<Measure> Measures => field ??= [.. Measure.All.Where(Supports)];

    public static bool Supports(Measure measure) => measure.StructureDefinition is not null;

    public static Analysis Run(Model model, Query query, AnalysisOptions options, ProgressAndCancellation watch)
    {
        if (query.Measures.FirstOrDefault(measure => !Supports(measure)) is { } other)
        {
            throw new RequestException($"{other} needs probabilities, so it is not a measure of structure alone");
        }

        if (query.Times.Count > 0)
        {
            throw new RequestException("the structure does not change with time");
        }

        query = query is { Measures.Count: 0, Joint.Count: > 0 }
            ? query with { Measures = [Measure.JointStructural, Measure.Jsim] }
            : query;
        var question = QueryTranslator.Translate(query, model.System);
        return question.Measures.Length > 0
            ? Answer(model, question, options, watch, null)
            : model.WithSourceLocation(() => StructureOverview.Create(model, question, query.MostVectors, options.CreateBudget(watch)));
    }

    /// <summary>For an analysis that asks for some of these measures: path and cut vectors then come likeliest first.</summary>
    public static Analysis RunWithOtherMeasures(Model model, Query query, AnalysisOptions options, ProgressAndCancellation watch)
    {
        var question = QueryTranslator.Translate(query, model.System);
        Measure[] own = Array.FindAll(question.Measures, Supports), others = [.. question.Measures.Except(own)];
        if (options.Method == AnalysisMethod.Sample)
        {
            throw new RequestException($"{own[0]} comes from the structure, and cannot be sampled");
        }

        var chances = own.Contains(Measure.PathVector) || own.Contains(Measure.CutVector) ? Chances(model, query, options, watch) : null;
        var structural = Answer(model, question with { Measures = own }, options, watch, chances?.Moments);
        var restQuery = query with { Measures = others, Joint = others.Contains(Measure.Joint) ? query.Joint : [], MostVectors = null };
        var rest = others.Length == 0 ? null : Analyzer.Run(model, restQuery, options, watch);
        return new Analysis(
            model,
            new ResolvedQuery(model.System, question, structural.ResolvedQuery.SystemValues),
            [.. (rest ?? Enumerable.Empty<Result>()).Concat(structural).OrderBy(row => Array.IndexOf(question.Measures, row.Measure))],
            [.. (rest?.Notes ?? []).Concat(chances?.Notes ?? []).Concat(structural.Notes).DistinctBy(note => note.Message)])
        { Simulation = rest?.Simulation };
    }

    private static Analysis Answer(Model model, AnalysisQuery question, AnalysisOptions options, ProgressAndCancellation watch, double[][][]? moments) =>
        model.WithSourceLocation(() =>
        {
            var budget = (options with { Method = AnalysisMethod.Exact }).CreateBudget(watch);
            var diagram = model.Compiled.GetMdd(budget);
            using var view = new ExactStructureQuantities(diagram, new ResolvedQuery(model.System, question, diagram.Values), budget) { StateProbabilities = moments };
            QueryTranslator.RejectMeasures(model, view.Query, measure =>
                view.NotApplicableReason(measure) is { } why ? $"{measure} has no meaning here: {why}" : null);
            List<Result> rows = [.. question.Measures.SelectMany(view.ComputeRows)];
            return new Analysis(model, view.Query, rows, [.. question.Measures.SelectMany(measure => CutShort(measure, rows))]);
        });

    private static Diagnostic[] CutShort(Measure list, List<Result> rows)
    {
        if (rows.FindAll(row => row.Measure == list.StructureDefinition!.CountMeasure && row.Note is not null) is not [var first, .. var more])
        {
            return [];
        }

        var where = $"at level {NumberFormat.Format(first.Level!.Value)}{(first.Component is null ? "" : $" for {first.Component}")}";
        var others = more.Count == 0 ? "" : $", and so {(more.Count == 1 ? "is 1 more" : $"are {more.Count} more")}";
        return [Diagnostic.Note($"{list} {where}: {first.Note} of {FractionFormat.Count(first.Exact!.Value)}{others}; --limit raises that")];
    }

    // The probability of every state: by moment, then component.
    private static (double[][][] Moments, IReadOnlyList<Diagnostic> Notes)? Chances(
        Model model, Query query, AnalysisOptions options, ProgressAndCancellation watch)
    {
        if (model.Components.Count == 0)
        {
            return null;
        }

        var states = Analyzer.Run(
            model, new Query(Measure.StateProbability) { Times = query.Times }, options with { Method = AnalysisMethod.Exact }, watch);
        double[][][] moments =
        [
            .. from row in states
               group row by row.Time into moment
               orderby moment.Key
               select moment.GroupBy(row => row.Component, row => row.Value).Select(component => component.ToArray()).ToArray(),
        ];
        return (moments, states.Notes);
    }
}
