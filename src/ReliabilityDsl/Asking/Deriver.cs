using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Symbolic;

namespace ReliabilityDsl.Asking;

/// <summary>Answers a query with formulas.</summary>
internal static class Deriver
{
    public static ClosedForms Run(Model model, Query query, DeriveOptions options, Watch watch)
    {
        if (query.Times.Count > 0)
        {
            throw new RequestException("closed forms are of the long run, not of a time");
        }

        var question = Questions.Of(query, model, Catalogue.Derived, takesTimes: false);
        var pivot = options.Pivot is null ? -1 : Questions.Place(model.System, options.Pivot);
        var wanted = new DerivationOptions { Polynomial = options.Polynomial || pivot >= 0, Pivot = pivot };
        var limits = new AnalysisOptions { Method = AnalysisMethod.Exact, MaxBytes = options.MaxBytes, MaxSeconds = options.MaxSeconds };
        var budget = limits.Start(watch);
        return model.Placing(() =>
        {
            var diagram = model.Inspection.Diagram(budget);
            var scope = new Scope(model.System, question, diagram.Values);
            if (question.Measures.Length == 0 && !wanted.Polynomial)
            {
                scope = new Scope(model.System, question with { Measures = Usual(scope) }, diagram.Values);
            }

            Questions.RequireMeaning(model, scope);
            var derivation = Derivation.Of(diagram, scope, budget, wanted);
            if (question.Measures.Length > 0 || derivation.Results.Length == 0)
            {
                Questions.RequireRows(model, scope, derivation.Results, derivation.Notes);
            }

            return new ClosedForms(model, derivation, [.. Caveats.Of(model, scope), .. derivation.Notes.Select(Diagnostic.Note)]);
        });
    }

    // I_B1 and I_B2, unless there are no mean stays to differentiate in.
    private static Measure[] Usual(Scope scope) => scope.Levels.Length == 0 ? [Measure.Mean]
        : Array.Exists(scope.Components, component => scope.KindOf(component).Transitions.Length > 0) ? [Measure.B1, Measure.B2]
        : [Measure.Availability, Measure.Birnbaum];
}
