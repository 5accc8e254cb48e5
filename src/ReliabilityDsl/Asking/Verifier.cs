using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Engine.Verification;
using ReliabilityDsl.Symbolic;

namespace ReliabilityDsl.Asking;

/// <summary>Answers a query in up to three independent ways, and has them judged.</summary>
internal static class Verifier
{
    /// <summary>Past this many edges of a diagram, closed forms would cost far more than the two other ways.</summary>
    private const long MostEdgesForFormulas = 100_000;

    /// <summary>The rows of I_B1, past which it is left to be asked for.</summary>
    private const long MostUsualRows = 2_000;

    public static Verification Run(Model model, Query query, SimulationOptions simulation, AnalysisOptions limits, Watch watch)
    {
        var question = Questions.Of(query, model, Catalogue.Computed);
        var settings = watch.Over(simulation, hasTimeAverages: question.Times is null);
        var budget = (limits with { Method = AnalysisMethod.Exact }).Start(watch);
        return model.Placing(() =>
        {
            var (diagram, notes) = (model.Inspection.Diagram(budget), new List<Diagnostic>());
            var scope = UsualMeasures.Fill(new Scope(model.System, question, diagram.Values), diagram.EdgeCount, notes);
            scope = question.Measures.Length == 0 ? WithDerivatives(scope) : scope;
            Questions.RequireMeaning(model, scope);
            (var computed, scope) = Compute(diagram, scope, budget, notes);
            if (question.Measures.Length > 0)
            {
                Questions.RequireRows(model, scope, computed);
            }

            var formulas = Formulas(diagram, scope, budget, notes);
            var outcome = Simulator.Run(model.Inspection.Structure, scope, settings);
            var verdict = Verdict.Of(computed, outcome.Results, row => formulas.TryGetValue(RowKeys.Of(row), out var value) ? value : null);
            var summary = new SimulationSummary(outcome);
            return new Verification(model, scope, verdict, summary, [.. notes, .. Caveats.Of(model, scope), .. summary.Notes]);
        });
    }

    // A lifetime that cannot be computed has nothing to be compared with, and must not keep the rest from being verified.
    private static (List<Result> Rows, Scope Scope) Compute(SystemDiagram diagram, Scope scope, Budget budget, List<Diagnostic> notes)
    {
        Measure[] kept = scope.Question.Measures;
        List<Result> LeaveOut(Scope lifetimes)
        {
            var why = Caveats.NoExactMethod(lifetimes);
            kept = [.. kept.Except(lifetimes.Question.Measures)];
            notes.Add(kept.Length > 0
                ? Diagnostic.Note($"{why}, and is not verified; simulate estimates it")
                : throw new LimitException($"{why}, so there is nothing to verify; simulate estimates it"));
            return [];
        }

        var rows = ExactAnalysis.Run(diagram, scope, budget, LeaveOut, note => notes.Add(Diagnostic.Note(note)));
        return (rows, new Scope(scope.System, scope.Question with { Measures = kept }, scope.Values));
    }

    // What derive gives by default is checked by default.
    private static Scope WithDerivatives(Scope scope)
    {
        var rows = scope.Components.Sum(component => (long)scope.KindOf(component).States.Length) * scope.Levels.Length;
        Measure[] measures = [.. scope.Question.Measures.Union([Measure.B2, Measure.B1])];
        return Measure.B1.Objection(scope) is not null || scope.IsNeverRepaired || rows > MostUsualRows
            ? scope
            : new Scope(scope.System, scope.Question with { Measures = measures }, scope.Values);
    }

    private static Dictionary<RowKeys, double> Formulas(SystemDiagram diagram, Scope scope, Budget budget, List<Diagnostic> notes)
    {
        Dictionary<RowKeys, double> Without(string why)
        {
            notes.Add(Diagnostic.Note($"no closed forms are compared: {why}"));
            return [];
        }

        try
        {
            return !scope.IsLongRun ? []
                : diagram.EdgeCount > MostEdgesForFormulas ? Without("the model is too large for them")
                : Derivation.Of(diagram, scope, budget, new DerivationOptions()).Results.DistinctBy(RowKeys.Of)
                    .ToDictionary(RowKeys.Of, row => row.Value);
        }
        catch (LimitException limit)
        {
            return Without(limit.Message);
        }
    }
}
