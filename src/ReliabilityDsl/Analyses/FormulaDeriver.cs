using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Symbolic;

namespace ReliabilityDsl.Analyses;

/// <summary>Answers a query with formulas.</summary>
internal static class FormulaDeriver
{
    public static ClosedForms Run(Model model, Query query, DeriveOptions options, ProgressAndCancellation watch)
    {
        if (query.Times.Count > 0)
        {
            throw new RequestException("closed forms are of the long run, not of a time");
        }

        var question = QueryTranslator.Translate(query, model, MeasureCatalog.WithClosedForm, takesTimes: false);
        var pivot = options.Pivot is null ? -1 : QueryTranslator.GetComponentIndex(model.System, options.Pivot);
        var wanted = new DerivationOptions { Polynomial = options.Polynomial || pivot >= 0, Pivot = pivot };
        var limits = new AnalysisOptions { Method = AnalysisMethod.Exact, MaxBytes = options.MaxBytes, MaxSeconds = options.MaxSeconds };
        var budget = limits.CreateBudget(watch);
        return model.WithSourceLocation(() =>
        {
            var diagram = model.Compiled.GetMdd(budget);
            var scope = new ResolvedQuery(model.System, question, diagram.Values);
            if (question.Measures.Length == 0 && !wanted.Polynomial)
            {
                scope = new ResolvedQuery(model.System, question with { Measures = Usual(scope) }, diagram.Values);
            }

            QueryTranslator.RequireApplicable(model, scope);
            var derivation = Derivation.Of(diagram, scope, budget, wanted);
            if (question.Measures.Length > 0 || derivation.Results.Length == 0)
            {
                QueryTranslator.RequireRows(model, scope, derivation.Results, derivation.Notes);
            }

            return new ClosedForms(model, derivation, [.. AnalysisNotes.ForQuery(model, scope), .. derivation.Notes.Select(Diagnostic.Note)]);
        });
    }

    // I_B1 and I_B2, unless there are no mean stays to differentiate in.
    private static Measure[] Usual(ResolvedQuery scope) => scope.Levels.Length == 0 ? [Measure.Mean]
        : Array.Exists(scope.Components, component => scope.TypeOf(component).Transitions.Length > 0) ? [Measure.B1, Measure.B2]
        : [Measure.Availability, Measure.Birnbaum];
}
