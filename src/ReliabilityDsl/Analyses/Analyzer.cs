using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Analyses;

/// <summary>Answers one query with numbers: by the exact method, by Monte Carlo sampling, or by simulation.</summary>
internal sealed class Analyzer(Model model, Query query, ProgressAndCancellation control)
{
    private const MeasureKeys AnyLevel = MeasureKeys.Level | MeasureKeys.ProbabilityLevel;

    private readonly AnalysisQuery requested = QueryTranslator.Translate(query, model, MeasureCatalog.Probabilistic);
    private readonly List<Diagnostic> notes = [];

    // All values of φ, if the exact method found them before it reached a limit.
    private Rational[]? exactValues;
    private SimulationOutcome? outcome;

    // If this simulation reaches a limit, sampling would only repeat it.
    private bool hasSimulatedLifetimes;

    private delegate SimulationOutcome Estimator(
        StructureGraph structure, ResolvedQuery query, SimulationOptions options);

    public static Analysis Run(Model model, Query query, AnalysisOptions options, ProgressAndCancellation control) =>
        query.Measures.Any(StructureAnalyzer.Supports)
            ? StructureAnalyzer.RunWithOtherMeasures(model, query, options, control)
            : new Analyzer(model, query, control).Analyze(options);

    public static Analysis Simulate(
        Model model, Query query, SimulationOptions options, ProgressAndCancellation control)
    {
        options = control.ApplyTo(options, hasTimeAverages: query.When.IsSteadyState);
        return model.WithSourceLocation(() => new Analyzer(model, query, control).Estimate(Simulator.Run, options));
    }

    /// <summary>
    /// Runs one shard of what <see cref="Simulate"/> does. Returns its totals, and the values of φ that determine their
    /// layout.
    /// </summary>
    public static (SystemValues Values, ShardTotals Totals) SimulateShard(
        Model model, Query query, SimulationOptions options, Shard shard, ProgressAndCancellation control)
    {
        options = control.ApplyTo(options, hasTimeAverages: query.When.IsSteadyState);
        return model.WithSourceLocation(() =>
        {
            var values = SystemValues.Find(model.System, control.Cancellation);
            var resolved = new Analyzer(model, query, control).ResolveForSimulation(values);

            // The merge would reject a measure without rows, but only after all the work is done.
            QueryTranslator.RequireRows(
                model, resolved, measure => query.Measures.Count == 0 || resolved.ListKeys(measure).Count > 0);
            return (values, SimulationTimeLimit.RunWithTimer(
                options, limited => Simulator.RunShard(model.Compiled.Structure, resolved, limited, shard)));
        });
    }

    /// <summary>Returns the results of <see cref="Simulate"/>, from the totals of all its shards.</summary>
    public static Analysis Merge(
        Model model,
        Query query,
        SimulationOptions options,
        SystemValues values,
        ShardTotals[] shards,
        ProgressAndCancellation control)
    {
        options = control.ApplyTo(options, hasTimeAverages: query.When.IsSteadyState);
        return model.WithSourceLocation(() => new Analyzer(model, query, control).Estimate(
            (structure, resolved, _) => Simulator.Merge(structure, resolved, options, shards), options, values));
    }

    private Analysis Analyze(AnalysisOptions options)
    {
        var budget = options.CreateBudget(control);
        var sampling = control.ApplyTo(options.Sampling, hasTimeAverages: false);
        return model.WithSourceLocation(() =>
        {
            if (options.Method != AnalysisMethod.Sample)
            {
                try
                {
                    return Compute(budget, options.Method == AnalysisMethod.Auto ? sampling : null);
                }
                catch (LimitException limit) when (options.Method == AnalysisMethod.Auto && !hasSimulatedLifetimes)
                {
                    notes.Clear();
                    var needsHistories = model.System.DependencyGroups.Length > 0 || requested.When.IsOverPeriods;
                    var method = needsHistories ? "simulated" : "sampled";
                    AddNote($"{limit.Message}, so the values are {method} and have standard errors");
                }
            }

            return Estimate(Simulator.Sample, sampling);
        });
    }

    // With fallback options, a lifetime measure that cannot be computed is simulated, and the other rows stay exact.
    private Analysis Compute(ResourceBudget budget, SimulationOptions? fallback)
    {
        ResultTable SimulateLifetimes(ResolvedQuery lifetimes)
        {
            hasSimulatedLifetimes = true;
            AddNote($"{AnalysisNotes.DescribeNoExactMethod(lifetimes)}, so it is simulated");
            outcome = SimulationTimeLimit.Run(
                lifetimes, fallback!, notes, limited => Simulator.Run(model.Compiled.Structure, lifetimes, limited));
            return outcome.Results;
        }

        var mddOfLevels = model.Compiled.GetMddOfLevels(requested, budget);
        var (mdd, values, isComplete) =
            mddOfLevels is null ? model.Compiled.GetMddAndValues(budget) : (mddOfLevels, mddOfLevels.Values, false);

        // A cached diagram must use as much of the budget as a new one. Otherwise the method at one point of a sweep
        // would depend on the point before it.
        budget.SetReservedBytes(mdd.ByteCount);
        exactValues = isComplete ? values : null;
        var resolved = Resolve(values, mdd.EdgeCount, isComplete);
        if (!isComplete && requested.Levels is null && resolved.Requested.Measures.Any(x => x.HasAnyKey(AnyLevel)))
        {
            AddNote("the system has too many values to use each as a level; name the levels that you need");
        }

        notes.AddRange(AnalysisNotes.ForUnreachableLevels(resolved));
        var table = ExactAnalysis.Run(mdd, resolved, budget, fallback is null ? null : SimulateLifetimes, AddNote);
        return CreateAnalysis(resolved, table);
    }

    private Analysis Estimate(Estimator estimator, SimulationOptions options, SystemValues? values = null)
    {
        values ??= exactValues is null
            ? SystemValues.Find(model.System, control.Cancellation)
            : new SystemValues(exactValues, true);
        var resolved = ResolveForSimulation(values);
        outcome = SimulationTimeLimit.Run(
            resolved, options, notes, limited => estimator(model.Compiled.Structure, resolved, limited));
        var hasLevels = Array.Exists(
            resolved.Requested.Measures,
            measure => measure.HasAnyKey(MeasureKeys.Level | MeasureKeys.ProbabilityLevel));
        if (hasLevels && !values.IsComplete && requested.Levels is null)
        {
            AddNote("the levels are the values that occurred in a pilot sample, and the system may have others; "
                + "name the levels that you need");
        }

        return CreateAnalysis(resolved, outcome.Results);
    }

    private ResolvedQuery ResolveForSimulation(SystemValues values)
    {
        var resolved = Resolve(values.Values, edgeCount: 0, values.IsComplete);
        return requested.Measures.Length == 0 ? SimulatedDefaults.LimitDerivatives(resolved, notes) : resolved;
    }

    private ResolvedQuery Resolve(Rational[] systemValues, long edgeCount, bool hasAllValues)
    {
        var resolved = new ResolvedQuery(model.System, requested, systemValues);
        resolved = DefaultMeasures.ApplyTo(resolved, edgeCount, notes);
        resolved = requested.Measures.Length == 0 ? DefaultLosses.AddTo(resolved, edgeCount, notes) : resolved;
        QueryTranslator.RequireApplicable(model, resolved);
        notes.AddRange(AnalysisNotes.ForQuery(model, resolved, hasAllValues));
        return resolved;
    }

    private Analysis CreateAnalysis(ResolvedQuery resolved, ResultTable table)
    {
        if (requested.Measures.Length > 0 && outcome is not { WasInterrupted: true })
        {
            QueryTranslator.RequireRows(model, resolved, table.Measures.Contains);
        }

        var summary = outcome is null ? null : new SimulationSummary(outcome);
        return new Analysis(model, resolved, table, [.. notes, .. summary?.Notes ?? []]) { Simulation = summary };
    }

    private void AddNote(string message) => notes.Add(Diagnostic.Note(message));
}
