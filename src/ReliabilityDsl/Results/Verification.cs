using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Verification;
using ReliabilityDsl.Output;
using ReliabilityDsl.Output.Layouts;

namespace ReliabilityDsl;

/// <summary>
/// A comparison of computed values with simulated values and closed-form formulas. The statistical test is corrected
/// for the number of rows. This type is immutable.
/// </summary>
public sealed class Verification : Findings<VerifiedResult>
{
    internal Verification(
        Model model,
        ResolvedQuery query,
        VerificationVerdict verdict,
        SimulationSummary simulation,
        IReadOnlyList<Diagnostic> notes)
        : base(model, notes)
    {
        ResolvedQuery = query;
        Simulation = simulation;
        Rows = Array.ConvertAll(verdict.Rows, row => new VerifiedResult(row));
    }

    /// <summary>Whether the methods agree in every row.</summary>
    public bool Agrees => Rows.All(row => row.Agrees);

    /// <summary>The settings and size of the simulation.</summary>
    public SimulationSummary Simulation { get; }

    internal ResolvedQuery ResolvedQuery { get; }

    private protected override IReadOnlyList<VerifiedResult> Rows { get; }

    private protected override Result ResultOf(VerifiedResult row) => row.Computed;

    private protected override OutputDocument ToDocument()
    {
        ResultTable computed = [.. Rows.Select(row => row.Computed)];
        OutputColumn[] columns =
        [
            .. ResultColumns.Keys(computed),
            .. ResultColumns.Values(computed),
            new("symbolic", row => Rows[row].Symbolic ?? double.NaN),
            new("simulated", row => Rows[row].Simulated.Value),
            new("stderr", row => Rows[row].Simulated.StandardError),
            new("agrees", row => Rows[row].Agrees),
            new("too_rare", row => OutputField.FromFlag(Rows[row].IsTooRare)),
            .. ResultColumns.OptionalKeys(computed),
        ];
        return new OutputDocument(Model, new OutputTable(Count, columns))
        {
            HeaderFields = [.. Simulation.HeaderFields, ("agrees", Agrees)],
        };
    }

    private protected override void Print(TextPage page) => VerificationLayout.Print(page, this);
}

/// <summary>One value that was obtained by two or three methods. This type is immutable.</summary>
public sealed class VerifiedResult
{
    internal VerifiedResult(ResultComparison comparison) => Comparison = comparison;

    /// <summary>The computed result, with the keys of the row.</summary>
    public Result Computed => Comparison.Computed;

    /// <summary>The value of the closed-form formula, or null if there is none.</summary>
    public double? Symbolic => Comparison.Symbolic;

    /// <summary>The simulated result with the same keys.</summary>
    public Result Simulated => Comparison.Simulated;

    /// <summary>Whether neither the formula nor the simulation contradicts the computed value.</summary>
    public bool Agrees => Comparison.Outcome != ComparisonOutcome.Disagrees;

    /// <summary>Whether the event was too rare in the simulation to confirm the computed value.</summary>
    public bool IsTooRare => Comparison.Outcome == ComparisonOutcome.TooRare;

    internal ResultComparison Comparison { get; }
}
