using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Verification;
using ReliabilityDsl.Output;
using ReliabilityDsl.Output.Layouts;

namespace ReliabilityDsl;

/// <summary>Closed form, computed value and simulation side by side. The verdict allows for the number of rows. Immutable.</summary>
public sealed class Verification : Findings<VerifiedResult>
{
    internal Verification(Model model, ResolvedQuery scope, VerificationVerdict verdict, SimulationSummary simulation, IReadOnlyList<Diagnostic> notes)
        : base(model, notes) =>
            (ResolvedQuery, Simulation, Rows) = (scope, simulation, Array.ConvertAll(verdict.Rows, row => new VerifiedResult(row)));

    /// <summary>Whether no row disagrees.</summary>
    public bool Agrees => Rows.All(row => row.Agrees);

    /// <summary>How the simulated values were made.</summary>
    public SimulationSummary Simulation { get; }

    internal ResolvedQuery ResolvedQuery { get; }

    private protected override IReadOnlyList<VerifiedResult> Rows { get; }

    private protected override Result KeysOf(VerifiedResult row) => row.Computed;

    private protected override OutputDocument ToDocument()
    {
        OutputColumn[] columns =
        [
            .. ResultColumns.Keys(i => Rows[i].Computed),
            .. ResultColumns.Values(i => Rows[i].Computed),
            new("symbolic", i => Rows[i].Symbolic ?? double.NaN),
            new("simulated", i => Rows[i].Simulated.Value),
            new("stderr", i => Rows[i].Simulated.StandardError),
            new("agrees", i => Rows[i].Agrees),
            new("too_rare", i => Rows[i].IsTooRare ? true : default(OutputField)),
        ];
        return new OutputDocument(Model, new OutputTable(Count, columns)) { HeaderFields = [.. Simulation.HeaderFields, ("agrees", Agrees)] };
    }

    private protected override void Print(TextPage page) => VerificationLayout.Print(page, this);
}

/// <summary>One value, found in two or three ways. Immutable.</summary>
public sealed class VerifiedResult
{
    internal VerifiedResult(ResultComparison comparison) => Comparison = comparison;

    /// <summary>The row's keys, and its computed value.</summary>
    public Result Computed => Comparison.Computed;

    /// <summary>The value of the closed form, if there is one.</summary>
    public double? Symbolic => Comparison.Symbolic;

    /// <summary>The same row from the simulation.</summary>
    public Result Simulated => Comparison.Simulated;

    /// <summary>Whether neither the closed form nor the simulation contradicts the computed value.</summary>
    public bool Agrees => Comparison.Outcome != ComparisonOutcome.Disagrees;

    /// <summary>Whether the runs saw too little of it to confirm it.</summary>
    public bool IsTooRare => Comparison.Outcome == ComparisonOutcome.TooRare;

    internal ResultComparison Comparison { get; }
}
