using ReliabilityDsl.Output;
using ReliabilityDsl.Output.Layouts;

namespace ReliabilityDsl;

/// <summary>The rows of an analysis at each point of a sweep, point by point. Immutable.</summary>
public sealed class ParameterSweep : Findings<SweptResult>
{
    internal ParameterSweep(Model model, IReadOnlyList<string> parameters, IReadOnlyList<SweptResult> rows, IReadOnlyList<Diagnostic> notes)
        : base(model, notes) => (Parameters, Rows) = (parameters, rows);

    /// <summary>The names of the <c>param</c>s that were varied.</summary>
    public IReadOnlyList<string> Parameters { get; }

    /// <summary>How often a diagram had to be built.</summary>
    internal int DiagramBuildCount { get; init; }

    private protected override IReadOnlyList<SweptResult> Rows { get; }

    private SweptResult[] Exported => field ??= [.. Rows.Where(row => row.IsExported)];

    /// <summary>The part of the sweep in which one <c>param</c> has this value.</summary>
    /// <exception cref="KeyNotFoundException">It never has.</exception>
    public ParameterSweep At(string parameter, Rational value)
    {
        // A caller who writes 10.0 / 3 means 10/3.
        SweptResult[] rows = [.. Rows.Where(row => row.Set.TryGetValue(parameter, out var own) && own.ToDouble() == value.ToDouble())];
        return rows.Length > 0
            ? new ParameterSweep(Model, Parameters, rows, Notes)
            : throw new KeyNotFoundException($"The sweep has no point with {parameter} = {value}.");
    }

    private protected override Result KeysOf(SweptResult row) => row.Result;

    private protected override OutputDocument ToDocument() =>
        new(Model, After([new("set", i => Exported[i].Set.Select(entry => (entry.Key, entry.Value.ToDouble())).ToArray())]));

    private protected override OutputTable ToFlatSheet() =>
        After([.. Parameters.Select(name => new OutputColumn($"set.{name}", i => OutputField.FromRational(Exported[i].Set[name])))]);

    private protected override void Print(TextPage page) => SweepLayout.Print(page, this);

    private OutputTable After(OutputColumn[] point) =>
        new(Exported.Length, [.. point, .. ResultColumns.CreateTable([.. Exported.Select(row => row.Result)]).Columns]);
}

/// <summary>One value at one point of a sweep. Immutable.</summary>
public sealed class SweptResult
{
    internal SweptResult(IReadOnlyDictionary<string, Rational> set, Result result) => (Set, Result) = (set, result);

    /// <summary>The value of each <c>param</c> that is varied.</summary>
    public IReadOnlyDictionary<string, Rational> Set { get; }

    /// <summary>The row that an analysis gives with these values.</summary>
    public Result Result { get; }

    /// <summary>That of <see cref="Result"/>.</summary>
    public double Value => Result.Value;

    /// <summary>Whether JSON and CSV hold the row.</summary>
    internal bool IsExported { get; init; } = true;
}
