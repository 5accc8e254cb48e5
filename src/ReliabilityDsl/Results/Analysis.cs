using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Output;
using ReliabilityDsl.Output.Layouts;

namespace ReliabilityDsl;

/// <summary>Computed or simulated values, measure by measure. Immutable.</summary>
public sealed class Analysis : Findings<Result>
{
    internal Analysis(Model model, ResolvedQuery scope, IReadOnlyList<Result> rows, IReadOnlyList<Diagnostic> notes)
        : base(model, notes) => (ResolvedQuery, Rows) = (scope, rows);

    /// <summary>How the simulated rows were made; null if there are none.</summary>
    public SimulationSummary? Simulation { get; internal init; }

    internal ResolvedQuery ResolvedQuery { get; }

    /// <summary>Whether it is the overview of a structure, which is laid out to fit one screen.</summary>
    internal bool IsOverview { get; init; }

    private protected override IReadOnlyList<Result> Rows { get; }

    /// <summary>The rows of a measure from the largest absolute value down, at one level and time if these are given.</summary>
    public IReadOnlyList<Result> Ranking(Measure measure, Rational? level = null, Rational? time = null) =>
        [.. Rows.Where(new ResultFilter(measure, null, null, null, null, level, time).Matches).OrderByDescending(row => Math.Abs(row.Value))];

    /// <summary>Whether JSON and CSV hold the row. A script that asks for vectors gets their count only if they are cut short.</summary>
    internal bool IsExported(Result row) =>
        row.Measure.StructureDefinition is null || IsOverview || row.Note is not null || ResolvedQuery.Requested.Measures.Contains(row.Measure);

    private protected override Result KeysOf(Result row) => row;

    private protected override OutputDocument ToDocument() =>
        new(Model, ResultColumns.CreateTable([.. Rows.Where(IsExported)])) { HeaderFields = Simulation?.HeaderFields ?? [] };

    private protected override void Print(TextPage page) => AnalysisLayout.Print(page, this);
}
