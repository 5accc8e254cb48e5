using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Engine.Verification;
using ReliabilityDsl.Symbolic;

namespace ReliabilityDsl.Analyses;

/// <summary>Answers a query in up to three independent ways, and has them judged.</summary>
internal static class Verifier
{
    /// <summary>Past this many edges of a diagram, closed forms would cost far more than the two other ways.</summary>
    private const long MostEdgesForFormulas = 100_000;

    /// <summary>The rows of I_B1, past which it is left to be asked for.</summary>
    private const long MostUsualRows = 2_000;

    public static Verification Run(Model model, Query query, SimulationOptions simulation, AnalysisOptions limits, ProgressAndCancellation watch)
    {
        var question = QueryTranslator.Translate(query, model, MeasureCatalog.Probabilistic);
        var settings = watch.ApplyTo(simulation, hasTimeAverages: question.When.IsSteadyState);
        var budget = (limits with { Method = AnalysisMethod.Exact }).CreateBudget(watch);
        return model.WithSourceLocation(() =>
        {
            var (diagram, notes) = (model.Compiled.GetMdd(budget), new List<Diagnostic>());
            var scope = DefaultMeasures.ApplyTo(new ResolvedQuery(model.System, question, diagram.Values), diagram.EdgeCount, notes);
            scope = question.Measures.Length == 0 ? WithDerivatives(scope) : scope;
            QueryTranslator.RequireApplicable(model, scope);
            (var computed, scope) = Compute(diagram, scope, budget, notes);
            if (question.Measures.Length > 0)
            {
                QueryTranslator.RequireRows(model, scope, computed);
            }

            var formulas = Formulas(diagram, scope, budget, notes);
            var outcome = Simulator.Run(model.Compiled.Structure, scope, settings);
            var verdict = VerificationVerdict.FromResults(computed, outcome.Results, row => formulas.TryGetValue(ResultFilter.FromResult(row), out var value) ? value : null);
            var summary = new SimulationSummary(outcome);
            return new Verification(model, scope, verdict, summary, [.. notes, .. AnalysisNotes.ForQuery(model, scope), .. summary.Notes]);
        });
    }

    // A lifetime that cannot be computed has nothing to be compared with, and must not keep the rest from being verified.
    private static (ResultTable Rows, ResolvedQuery Scope) Compute(SystemMdd diagram, ResolvedQuery scope, ResourceBudget budget, List<Diagnostic> notes)
    {
        Measure[] kept = scope.Requested.Measures;
        ResultTable LeaveOut(ResolvedQuery lifetimes)
        {
            var why = AnalysisNotes.DescribeNoExactMethod(lifetimes);
            kept = [.. kept.Except(lifetimes.Requested.Measures)];
            notes.Add(kept.Length > 0
                ? Diagnostic.Note($"{why}, and is not verified; simulate estimates it")
                : throw new LimitException($"{why}, so there is nothing to verify; simulate estimates it"));
            return [];
        }

        var rows = ExactAnalysis.Run(diagram, scope, budget, LeaveOut, note => notes.Add(Diagnostic.Note(note)));
        return (rows, new ResolvedQuery(scope.System, scope.Requested with { Measures = kept }, scope.SystemValues));
    }

    // What derive gives by default is checked by default.
    private static ResolvedQuery WithDerivatives(ResolvedQuery scope)
    {
        var rows = scope.Components.Sum(component => (long)scope.TypeOf(component).States.Length) * scope.Levels.Length;
        Measure[] measures = [.. scope.Requested.Measures.Union([Measure.B2, Measure.B1])];
        return Measure.B1.NotApplicableReason(scope) is not null || scope.IsNonRepairable || rows > MostUsualRows
            ? scope
            : new ResolvedQuery(scope.System, scope.Requested with { Measures = measures }, scope.SystemValues);
    }

    private static Dictionary<ResultFilter, double> Formulas(SystemMdd diagram, ResolvedQuery scope, ResourceBudget budget, List<Diagnostic> notes)
    {
        Dictionary<ResultFilter, double> Without(string why)
        {
            notes.Add(Diagnostic.Note($"no closed forms are compared: {why}"));
            return [];
        }

        try
        {
            return !scope.When.IsSteadyState ? []
                : diagram.EdgeCount > MostEdgesForFormulas ? Without("the model is too large for them")
                : Derivation.Of(diagram, scope, budget, new DerivationOptions()).Results.DistinctBy(ResultFilter.FromResult)
                    .ToDictionary(ResultFilter.FromResult, row => row.Value);
        }
        catch (LimitException limit)
        {
            return Without(limit.Message);
        }
    }
}
