using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Output;
using ReliabilityDsl.Output.Layouts;

namespace ReliabilityDsl;

/// <summary>The computed or simulated results of one query, ordered by measure. This type is immutable.</summary>
public sealed class Analysis : Findings<Result>
{
    internal Analysis(Model model, ResolvedQuery query, ResultTable table, IReadOnlyList<Diagnostic> notes)
        : base(model, notes)
    {
        ResolvedQuery = query;
        Table = table;
    }

    /// <summary>The settings and size of the simulation, or null if no result is simulated.</summary>
    public SimulationSummary? Simulation { get; internal init; }

    internal ResolvedQuery ResolvedQuery { get; }

    internal ResultTable Table { get; }

    /// <summary>Whether this is the overview of a structure, which is laid out to fit on one screen.</summary>
    internal bool IsOverview { get; init; }

    private protected override IReadOnlyList<Result> Rows => Table;

    /// <summary>
    /// Returns the results of a measure, ordered from the largest absolute value to the smallest. If a level or a time
    /// is given, only the results at that level or time are returned.
    /// </summary>
    public IReadOnlyList<Result> Ranking(Measure measure, Rational? level = null, Rational? time = null)
    {
        var filter = new ResultFilter(measure) { Level = level, Time = time };
        return [.. Rows.Where(filter.Matches).OrderByDescending(row => Math.Abs(row.Value))];
    }

    private protected override Result ResultOf(Result row) => row;

    private protected override OutputDocument ToDocument()
    {
        var exported = Table.IsTextOnly.IsUsed ? Table.Filter(row => !Table.IsTextOnly[row]) : Table;
        return new OutputDocument(Model, ResultColumns.CreateTable(exported))
        {
            HeaderFields = Simulation?.HeaderFields ?? [],
        };
    }

    private protected override void Print(TextPage page) => AnalysisLayout.Print(page, this);
}
