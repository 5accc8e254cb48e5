using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Engine.Verification;
using ReliabilityDsl.Symbolic;

namespace ReliabilityDsl.Analyses;

/// <summary>
/// Answers a query by up to three independent methods and compares the results. The methods are the exact computation,
/// simulation, and closed-form formulas.
/// </summary>
internal static class Verifier
{
    /// <summary>For a larger diagram, closed forms would take far longer than the two other methods.</summary>
    private const long MaxEdgesForFormulas = 100_000;

    /// <summary>If I_B1 would have more rows than this, it is verified only on request.</summary>
    private const long MaxDefaultB1Rows = 2_000;

    public static Verification Run(
        Model model, Query query, SimulationOptions simulation, AnalysisOptions limits, ProgressAndCancellation control)
    {
        var requested = QueryTranslator.Translate(query, model, MeasureCatalog.Probabilistic);
        var options = control.ApplyTo(simulation, hasTimeAverages: requested.When.IsSteadyState);
        var budget = (limits with { Method = AnalysisMethod.Exact }).CreateBudget(control);
        return model.WithSourceLocation(() => Verify(model, requested, options, budget));
    }

    private static Verification Verify(
        Model model, AnalysisQuery requested, SimulationOptions options, ResourceBudget budget)
    {
        var (mdd, values, _) = model.Compiled.GetMddAndValues(budget);
        var notes = new List<Diagnostic>();
        var query = new ResolvedQuery(model.System, requested, values);
        if (requested.Measures.Length == 0)
        {
            query = AddDerivatives(DefaultMeasures.ApplyTo(query, mdd.EdgeCount, notes));
            query = SimulatedDefaults.LimitDerivatives(query, notes);
        }

        QueryTranslator.RequireApplicable(model, query);
        (var computed, query) = Compute(mdd, query, budget, notes);
        if (requested.Measures.Length > 0)
        {
            QueryTranslator.RequireRows(model, query, computed.Measures.Contains);
        }

        var formulaValues = EvaluateFormulas(mdd, query, budget, notes);
        double? FindFormulaValue(Result row) =>
            formulaValues.TryGetValue(ResultFilter.FromResult(row), out var value) ? value : null;

        var outcome = SimulationTimeLimit.Run(
            query, options, notes, limited => Simulator.Run(model.Compiled.Structure, query, limited));
        var verdict = VerificationVerdict.FromResults(computed, outcome.Results, FindFormulaValue);
        var summary = new SimulationSummary(outcome);
        return new Verification(
            model, query, verdict, summary, [.. notes, .. AnalysisNotes.ForQuery(model, query), .. summary.Notes]);
    }

    // A lifetime measure that cannot be computed is removed from the query, so that the others can still be verified.
    private static (ResultTable Table, ResolvedQuery Query) Compute(
        SystemMdd mdd, ResolvedQuery query, ResourceBudget budget, List<Diagnostic> notes)
    {
        var kept = query.Requested.Measures;
        ResultTable LeaveOut(ResolvedQuery lifetimes)
        {
            var reason = AnalysisNotes.DescribeNoExactMethod(lifetimes);
            kept = [.. kept.Except(lifetimes.Requested.Measures)];
            if (kept.Length == 0)
            {
                throw new LimitException($"{reason}, so there is nothing to verify; use simulate to estimate it");
            }

            notes.Add(Diagnostic.Note($"{reason}, so it is not verified; use simulate to estimate it"));
            return [];
        }

        var table = ExactAnalysis.Run(mdd, query, budget, LeaveOut, note => notes.Add(Diagnostic.Note(note)));
        return (table, query.WithMeasures(kept));
    }

    // The measures that are derived by default are also verified by default.
    private static ResolvedQuery AddDerivatives(ResolvedQuery query)
    {
        var stateCount = query.Components.Sum(component => (long)query.TypeOf(component).States.Length);
        var applies = Measure.B1.NotApplicableReason(query) is null && !query.IsNonRepairable;
        return applies && stateCount * query.Levels.Length <= MaxDefaultB1Rows
            ? query.WithMeasures([.. query.Requested.Measures.Union([Measure.B2, Measure.B1])])
            : query;
    }

    private static Dictionary<ResultFilter, double> EvaluateFormulas(
        SystemMdd mdd, ResolvedQuery query, ResourceBudget budget, List<Diagnostic> notes)
    {
        Dictionary<ResultFilter, double> Skip(string reason)
        {
            notes.Add(Diagnostic.Note($"no closed forms are compared: {reason}"));
            return [];
        }

        if (!query.When.IsSteadyState)
        {
            return [];
        }

        if (mdd.EdgeCount > MaxEdgesForFormulas)
        {
            return Skip("the model is too large for them");
        }

        try
        {
            return Derivation.Derive(mdd, query, budget, new DerivationOptions()).Results
                .DistinctBy(ResultFilter.FromResult)
                .ToDictionary(ResultFilter.FromResult, row => row.Value);
        }
        catch (LimitException limit)
        {
            return Skip(limit.Message);
        }
    }
}
