using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.StructuralAnalysis;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Analyses;

/// <summary>Answers a query for structural measures, which depend on the structure function alone.</summary>
internal static class StructureAnalyzer
{
    public static IReadOnlyList<Measure> Measures => field ??= [.. Measure.All.Where(Supports)];

    public static bool Supports(Measure measure) => measure.StructureDefinition is not null;

    public static Analysis Run(Model model, Query query, AnalysisOptions options, ProgressAndCancellation control)
    {
        if (query.Measures.FirstOrDefault(measure => !Supports(measure)) is { } other)
        {
            throw new RequestException($"{other} needs probabilities, so it is not a structural measure");
        }

        if (!query.When.IsSteadyState)
        {
            throw new RequestException("the structure does not change with time");
        }

        if (query is { Measures.Count: 0, Joint.Count: > 0 })
        {
            query = query with { Measures = [Measure.JointStructural, Measure.Jsim] };
        }

        RequireComponentsOnly(model);
        var requested = QueryTranslator.Translate(query, model.System);
        return model.WithSourceLocation(() => requested.Measures.Length > 0
            ? Compute(model, requested, options, control, stateProbabilities: null)
            : StructureOverview.Create(model, requested, query.MaxVectors, options.CreateBudget(control)));
    }

    /// <summary>
    /// Answers a query that may mix structural measures with others. Path and cut vectors are then ordered by
    /// probability.
    /// </summary>
    public static Analysis RunWithOtherMeasures(
        Model model, Query query, AnalysisOptions options, ProgressAndCancellation control)
    {
        RequireComponentsOnly(model);
        var requested = QueryTranslator.Translate(query, model.System);
        var measures = Array.FindAll(requested.Measures, Supports);
        if (options.Method == AnalysisMethod.Sample)
        {
            throw new RequestException($"{measures[0]} is a structural measure, and cannot be sampled");
        }

        var needsProbabilities = model.Components.Count > 0
            && (measures.Contains(Measure.PathVector) || measures.Contains(Measure.CutVector));
        var states = needsProbabilities ? ComputeStateProbabilities(model, query, options, control) : null;
        var stateProbabilities = states is null ? null : GroupByTimeAndComponent(states);
        var structural = model.WithSourceLocation(
            () => Compute(model, requested with { Measures = measures }, options, control, stateProbabilities));
        var others = ComputeOtherMeasures(model, query, [.. requested.Measures.Except(measures)], options, control);

        var table = structural.Table;
        table.AddRange(others?.Table ?? []);
        Diagnostic[] notes = [.. others?.Notes ?? [], .. states?.Notes ?? [], .. structural.Notes];
        return new Analysis(
            model,
            structural.ResolvedQuery.WithMeasures(requested.Measures),
            table.SortByMeasure(requested.Measures),
            [.. notes.DistinctBy(note => note.Message)])
        {
            Simulation = others?.Simulation,
        };
    }

    private static void RequireComponentsOnly(Model model)
    {
        if (model.Compiled.OtherInputs is [var name, ..])
        {
            throw new RequestException(
                $"structural measures need a system of components alone, but '{model.Name}' also depends on "
                + $"'{name}'; write a second system with a number in its place, and choose that system");
        }
    }

    /// <summary>
    /// Marks the counts that only accompany a list of vectors. A script gets such a count only if the list is
    /// incomplete.
    /// </summary>
    public static void MarkUnrequestedCounts(ResultTable table, Measure[] requested)
    {
        for (var row = 0; row < table.Count; row++)
        {
            if (table.Notes[row] is null && Array.IndexOf(requested, table.Measures[row]) < 0)
            {
                table.IsTextOnly[row] = true;
            }
        }
    }

    /// <summary>Returns the note for cut sets of a tree with negations, if any were computed.</summary>
    public static Diagnostic[] NoteApproximation(ExactStructureQuantities structure)
    {
        const string Message = "the tree has negations, so these are the minimal cut sets of its coherent "
            + "approximation: each causes the top event if no other event occurs";
        return structure.HasApproximatedCuts ? [Diagnostic.Note(Message)] : [];
    }

    private static Analysis Compute(
        Model model,
        AnalysisQuery requested,
        AnalysisOptions options,
        ProgressAndCancellation control,
        double[][][]? stateProbabilities)
    {
        var budget = (options with { Method = AnalysisMethod.Exact }).CreateBudget(control);
        var mdd = model.Compiled.GetMddOfComponents(budget);
        var query = new ResolvedQuery(model.System, requested, mdd.Values);
        using var structure = new ExactStructureQuantities(mdd, query, budget)
        {
            StateProbabilities = stateProbabilities,
            ApproximatesCuts = model.Declarations.ApproximatesCutSets,
        };
        QueryTranslator.RequireApplicable(model, query, structure.NotApplicableReason);
        var table = structure.ComputeRows(requested.Measures[0]);
        foreach (var measure in requested.Measures[1..])
        {
            table.AddRange(structure.ComputeRows(measure));
        }

        MarkUnrequestedCounts(table, requested.Measures);
        var lists = requested.Measures.Where(measure => measure.ListsVectors);
        Diagnostic[] notes =
            [.. NoteApproximation(structure), .. lists.SelectMany(list => NoteIncompleteLists(list, table))];
        return new Analysis(model, query, table, notes);
    }

    private static Analysis? ComputeOtherMeasures(
        Model model, Query query, Measure[] measures, AnalysisOptions options, ProgressAndCancellation control)
    {
        if (measures.Length == 0)
        {
            return null;
        }

        var joint = measures.Contains(Measure.Joint) ? query.Joint : [];
        return Analyzer.Run(
            model, query with { Measures = measures, Joint = joint, MaxVectors = null }, options, control);
    }

    private static Diagnostic[] NoteIncompleteLists(Measure list, ResultTable table)
    {
        var countMeasure = list.StructureDefinition!.CountMeasure;
        var rows = Enumerable.Range(0, table.Count)
            .Where(row => table.Measures[row] == countMeasure && table.Notes[row] is not null)
            .ToList();
        if (rows.Count == 0)
        {
            return [];
        }

        var first = table[rows[0]];
        var level = NumberFormat.Format(first.Level!.Value);
        var component = first.Component is null ? "" : $" for {first.Component}";
        var total = FractionFormat.Count(first.Exact!.Value);
        var others = rows.Count switch
        {
            1 => "",
            2 => ", and so is 1 more list",
            _ => $", and so are {rows.Count - 1} more lists",
        };
        var message = $"{list} at level {level}{component}: {first.Note} of {total}{others}; --limit raises that";
        return [Diagnostic.Note(message)];
    }

    private static Analysis ComputeStateProbabilities(
        Model model, Query query, AnalysisOptions options, ProgressAndCancellation control)
    {
        if (query.Periods.Count > 0)
        {
            throw new RequestException("path and cut vectors have a probability at a time, but not over a period");
        }

        var states = new Query(Measure.StateProbability) { Times = query.Times };
        return Analyzer.Run(model, states, options with { Method = AnalysisMethod.Exact }, control);
    }

    // The rows are in the order of time, component and state, and the groups keep that order.
    private static double[][][] GroupByTimeAndComponent(Analysis states) =>
    [
        .. states.GroupBy(row => row.TimeLabel).Select(atTime => atTime
            .GroupBy(row => row.Component, row => row.Value)
            .Select(ofComponent => ofComponent.ToArray())
            .ToArray()),
    ];
}
