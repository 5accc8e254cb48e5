using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;

namespace ReliabilityDsl.Analyses;

/// <summary>Answers one query with values: computed, sampled or simulated.</summary>
internal sealed class Analyzer(Model model, Query query, ProgressAndCancellation watch)
{
    private readonly AnalysisQuery question = QueryTranslator.Translate(query, model, MeasureCatalog.Probabilistic);
    private readonly List<Diagnostic> notes = [];
    private Rational[]? values;
    private SimulationOutcome? outcome;

    private delegate SimulationOutcome Estimator(StructureGraph circuit, ResolvedQuery scope, SimulationOptions settings);

    public static Analysis Run(Model model, Query query, AnalysisOptions options, ProgressAndCancellation watch) =>
        query.Measures.Any(StructureAnalyzer.Supports)
        ? StructureAnalyzer.RunWithOtherMeasures(model, query, options, watch)
        : new Analyzer(model, query, watch).Analyze(options);

    public static Analysis Simulate(Model model, Query query, SimulationOptions options, ProgressAndCancellation watch)
    {
        var settings = watch.ApplyTo(options, hasTimeAverages: query.Times.Count == 0);
        return model.WithSourceLocation(() => new Analyzer(model, query, watch).Estimate(Simulator.Run, settings));
    }

    /// <summary>One shard's part of what <see cref="Simulate"/> does, with the values of φ that its totals are laid out by.</summary>
    public static (SystemValues Values, ShardTotals Totals) SimulateShard(
        Model model, Query query, SimulationOptions options, Shard shard, ProgressAndCancellation watch)
    {
        var settings = watch.ApplyTo(options, hasTimeAverages: query.Times.Count == 0);
        return model.WithSourceLocation(() =>
        {
            var values = SystemValues.Find(model.Compiled.Structure, watch.Cancellation);
            var scope = new Analyzer(model, query, watch).Scope(values.Values, 0, values.IsComplete);

            // The merge would refuse it, after all the work.
            QueryTranslator.RequireRows(model, scope, measure => query.Measures.Count == 0 || scope.ListKeys(measure).Count > 0);
            return (values, Simulator.RunShard(model.Compiled.Structure, scope, settings, shard));
        });
    }

    /// <summary>What <see cref="Simulate"/> gives, from the totals of all its shards.</summary>
    public static Analysis Merge(
        Model model, Query query, SimulationOptions options, SystemValues values, ShardTotals[] shards, ProgressAndCancellation watch)
    {
        var settings = watch.ApplyTo(options, hasTimeAverages: query.Times.Count == 0);
        return model.WithSourceLocation(() => new Analyzer(model, query, watch).Estimate(
            (circuit, scope, _) => Simulator.Merge(circuit, scope, settings, shards), settings, values));
    }

    private Analysis Analyze(AnalysisOptions options)
    {
        var (budget, settings) = (options.CreateBudget(watch), watch.ApplyTo(options.Sampling, hasTimeAverages: false));
        return model.WithSourceLocation(() =>
        {
            if (options.Method != AnalysisMethod.Sample)
            {
                try
                {
                    return Compute(budget, options.Method == AnalysisMethod.Auto ? settings : null);
                }
                catch (LimitException limit) when (options.Method == AnalysisMethod.Auto)
                {
                    notes.Clear();
                    notes.Add(Diagnostic.Note($"{limit.Message}, so the values are sampled and have standard errors"));
                }
            }

            return Estimate(Simulator.Sample, settings);
        });
    }

    // With settings, a lifetime that cannot be computed is simulated, and the other rows stay exact.
    private Analysis Compute(ResourceBudget budget, SimulationOptions? settings)
    {
        ResultTable Simulated(ResolvedQuery lifetimes)
        {
            notes.Add(Diagnostic.Note($"{AnalysisNotes.DescribeNoExactMethod(lifetimes)}, and is simulated"));
            return (outcome = Simulator.Run(model.Compiled.Structure, lifetimes, settings)).Results;
        }

        var ofLevels = model.Compiled.GetMddOfLevels(question, budget);
        var diagram = ofLevels ?? model.Compiled.GetMdd(budget);

        // A diagram that was at hand counts like one just built, or the method at a sweep's point would depend on the point before it.
        budget.SetReservedBytes(sizeof(int) * diagram.EdgeCount);
        values = ofLevels is null ? diagram.Values : null;
        var scope = Scope(diagram.Values, diagram.EdgeCount, areAll: ofLevels is null);
        notes.AddRange(AnalysisNotes.ForUnreachableLevels(scope));
        var rows = ExactAnalysis.Run(diagram, scope, budget, settings is null ? null : Simulated, note => notes.Add(Diagnostic.Note(note)));
        return Finish(scope, rows);
    }

    private Analysis Estimate(Estimator estimator, SimulationOptions settings, SystemValues? found = null)
    {
        found ??= values is null ? SystemValues.Find(model.Compiled.Structure, watch.Cancellation) : new SystemValues(values, true);
        var scope = Scope(found.Values, 0, found.IsComplete);
        outcome = estimator(model.Compiled.Structure, scope, settings);
        if (!found.IsComplete && question.Levels is null
            && Array.Exists(scope.Requested.Measures, measure => measure.HasAnyKey(MeasureKeys.Level | MeasureKeys.ProbabilityLevel)))
        {
            notes.Add(
                Diagnostic.Note("the levels are values that a pilot sample met, and the system may have others; name those that matter"));
        }

        return Finish(scope, outcome.Results);
    }

    private ResolvedQuery Scope(Rational[] ofSystem, long edges, bool areAll = true)
    {
        var scope = DefaultMeasures.ApplyTo(new ResolvedQuery(model.System, question, ofSystem), edges, notes);
        QueryTranslator.RequireApplicable(model, scope);
        notes.AddRange(AnalysisNotes.ForQuery(model, scope, areAll));
        return scope;
    }

    private Analysis Finish(ResolvedQuery scope, ResultTable rows)
    {
        if (question.Measures.Length > 0 && outcome is not { WasInterrupted: true })
        {
            QueryTranslator.RequireRows(model, scope, rows);
        }

        var summary = outcome is null ? null : new SimulationSummary(outcome);
        return new Analysis(model, scope, rows, [.. notes, .. summary?.Notes ?? []]) { Simulation = summary };
    }
}
