using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Circuits;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;

namespace ReliabilityDsl.Asking;

/// <summary>Answers one query with values: computed, sampled or simulated.</summary>
internal sealed class Analyzer(Model model, Query query, Watch watch)
{
    private readonly Question question = Questions.Of(query, model, Catalogue.Computed);
    private readonly List<Diagnostic> notes = [];
    private Rational[]? values;
    private SimulationOutcome? outcome;

    private delegate SimulationOutcome Estimator(StructureCircuit circuit, Scope scope, SimulationOptions settings);

    public static Analysis Run(Model model, Query query, AnalysisOptions options, Watch watch) =>
        query.Measures.Any(StructureAnalyzer.Gives)
        ? StructureAnalyzer.AmongOthers(model, query, options, watch)
        : new Analyzer(model, query, watch).Analyze(options);

    public static Analysis Simulate(Model model, Query query, SimulationOptions options, Watch watch)
    {
        var settings = watch.Over(options, hasTimeAverages: query.Times.Count == 0);
        return model.Placing(() => new Analyzer(model, query, watch).Estimate(Simulator.Run, settings));
    }

    /// <summary>One shard's part of what <see cref="Simulate"/> does, with the values of φ that its totals are laid out by.</summary>
    public static (SystemValues Values, ShardTotals Totals) SimulateShard(
        Model model, Query query, SimulationOptions options, Shard shard, Watch watch)
    {
        var settings = watch.Over(options, hasTimeAverages: query.Times.Count == 0);
        return model.Placing(() =>
        {
            var values = SystemValues.Of(model.Inspection.Structure, watch.Cancellation);
            var scope = new Analyzer(model, query, watch).Scope(values.Values, 0, values.AreAll);

            // The merge would refuse it, after all the work.
            Questions.RequireRows(model, scope, measure => query.Measures.Count == 0 || scope.Cells(measure).Count > 0);
            return (values, Simulator.RunShard(model.Inspection.Structure, scope, settings, shard));
        });
    }

    /// <summary>What <see cref="Simulate"/> gives, from the totals of all its shards.</summary>
    public static Analysis Merge(
        Model model, Query query, SimulationOptions options, SystemValues values, ShardTotals[] shards, Watch watch)
    {
        var settings = watch.Over(options, hasTimeAverages: query.Times.Count == 0);
        return model.Placing(() => new Analyzer(model, query, watch).Estimate(
            (circuit, scope, _) => Simulator.Merge(circuit, scope, settings, shards), settings, values));
    }

    private Analysis Analyze(AnalysisOptions options)
    {
        var (budget, settings) = (options.Start(watch), watch.Over(options.Sampling, hasTimeAverages: false));
        return model.Placing(() =>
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
    private Analysis Compute(Budget budget, SimulationOptions? settings)
    {
        List<Result> Simulated(Scope lifetimes)
        {
            notes.Add(Diagnostic.Note($"{Caveats.NoExactMethod(lifetimes)}, and is simulated"));
            return (outcome = Simulator.Run(model.Inspection.Structure, lifetimes, settings)).Results;
        }

        var ofLevels = model.Inspection.DiagramOfLevels(question, budget);
        var diagram = ofLevels ?? model.Inspection.Diagram(budget);

        // A diagram that was at hand counts like one just built, or the method at a sweep's point would depend on the point before it.
        budget.HoldOnly(sizeof(int) * diagram.EdgeCount);
        values = ofLevels is null ? diagram.Values : null;
        var scope = Scope(diagram.Values, diagram.EdgeCount, areAll: ofLevels is null);
        notes.AddRange(Caveats.OfLevels(scope));
        var rows = ExactAnalysis.Run(diagram, scope, budget, settings is null ? null : Simulated, note => notes.Add(Diagnostic.Note(note)));
        return Finish(scope, rows);
    }

    private Analysis Estimate(Estimator estimator, SimulationOptions settings, SystemValues? found = null)
    {
        found ??= values is null ? SystemValues.Of(model.Inspection.Structure, watch.Cancellation) : new SystemValues(values, true);
        var scope = Scope(found.Values, 0, found.AreAll);
        outcome = estimator(model.Inspection.Structure, scope, settings);
        if (!found.AreAll && question.Levels is null
            && Array.Exists(scope.Question.Measures, measure => measure.Has(Keys.Level | Keys.Point)))
        {
            notes.Add(
                Diagnostic.Note("the levels are values that a pilot sample met, and the system may have others; name those that matter"));
        }

        return Finish(scope, outcome.Results);
    }

    private Scope Scope(Rational[] ofSystem, long edges, bool areAll = true)
    {
        var scope = UsualMeasures.Fill(new Scope(model.System, question, ofSystem), edges, notes);
        Questions.RequireMeaning(model, scope);
        notes.AddRange(Caveats.Of(model, scope, areAll));
        return scope;
    }

    private Analysis Finish(Scope scope, List<Result> rows)
    {
        if (question.Measures.Length > 0 && outcome is not { WasInterrupted: true })
        {
            Questions.RequireRows(model, scope, rows);
        }

        var summary = outcome is null ? null : new SimulationSummary(outcome);
        return new Analysis(model, scope, rows, [.. notes, .. summary?.Notes ?? []]) { Simulation = summary };
    }
}
