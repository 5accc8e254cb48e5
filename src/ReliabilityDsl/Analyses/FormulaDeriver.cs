using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Symbolic;

namespace ReliabilityDsl.Analyses;

/// <summary>Answers a query with closed-form formulas.</summary>
internal static class FormulaDeriver
{
    public static ClosedForms Run(Model model, Query query, DeriveOptions options, ProgressAndCancellation control)
    {
        if (!query.When.IsSteadyState)
        {
            throw new RequestException("closed forms exist only for the steady state, and not for a given time");
        }

        var requested = QueryTranslator.Translate(query, model, MeasureCatalog.WithClosedForm, takesTimes: false);
        var pivot = options.Pivot is null ? -1 : QueryTranslator.GetComponentIndex(model.System, options.Pivot);
        var derivationOptions = new DerivationOptions
        {
            Polynomial = options.Polynomial || pivot >= 0,
            Pivot = pivot,
            Expand = options.Expand,
            Alike = options.Alike,
        };
        var limits = new AnalysisOptions
        {
            Method = AnalysisMethod.Exact,
            MaxBytes = options.MaxBytes,
            MaxSeconds = options.MaxSeconds,
        };
        var budget = limits.CreateBudget(control);
        return model.WithSourceLocation(() =>
        {
            var (mdd, values, _) = model.Compiled.GetMddAndValues(budget);
            var resolved = new ResolvedQuery(model.System, requested, values);
            if (requested.Measures.Length == 0 && !derivationOptions.Polynomial)
            {
                resolved = resolved.WithMeasures(DefaultMeasures.ForClosedForms(resolved));
            }

            QueryTranslator.RequireApplicable(model, resolved);
            FormulaSizeCheck.Require(mdd.StoreNodes(budget), resolved);
            var derivation = Derivation.Derive(mdd, resolved, budget, derivationOptions);
            if (requested.Measures.Length > 0 || derivation.Results.Length == 0)
            {
                bool HasRows(Measure measure) => Array.Exists(derivation.Results, row => row.Measure == measure);

                QueryTranslator.RequireRows(model, resolved, HasRows, derivation.Notes);
            }

            var notes = AnalysisNotes.ForQuery(model, resolved);
            return new ClosedForms(model, derivation, [.. notes, .. derivation.Notes.Select(Diagnostic.Note)]);
        });
    }
}
