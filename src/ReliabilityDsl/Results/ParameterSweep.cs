using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Output;
using ReliabilityDsl.Output.Layouts;

namespace ReliabilityDsl;

/// <summary>The results of an analysis at each point of a sweep, ordered by point. This type is immutable.</summary>
public sealed class ParameterSweep : Findings<SweptResult>
{
    private readonly ResultTable table;
    private readonly int[] pointOfRow;
    private readonly IReadOnlyList<IReadOnlyDictionary<string, Rational>> valuesOfPoint;

    internal ParameterSweep(
        Model model,
        IReadOnlyList<string> parameters,
        ResultTable table,
        int[] pointOfRow,
        IReadOnlyList<IReadOnlyDictionary<string, Rational>> valuesOfPoint,
        IReadOnlyList<Diagnostic> notes)
        : base(model, notes)
    {
        this.table = table;
        this.pointOfRow = pointOfRow;
        this.valuesOfPoint = valuesOfPoint;
        Parameters = parameters;
        Rows = new LazyList<SweptResult>(table.Count, row => new SweptResult(ValuesOfRow(row), table[row]));
    }

    /// <summary>The names of the parameters that were varied.</summary>
    public IReadOnlyList<string> Parameters { get; }

    /// <summary>The number of decision diagrams that were built.</summary>
    internal int DiagramBuildCount { get; init; }

    private protected override IReadOnlyList<SweptResult> Rows { get; }

    private ParameterSweep Exported => table.IsTextOnly.IsUsed ? Filter(row => !table.IsTextOnly[row]) : this;

    /// <summary>Returns the part of the sweep in which one parameter has this value.</summary>
    /// <exception cref="KeyNotFoundException">The parameter does not have this value at any point.</exception>
    public ParameterSweep At(string parameter, Rational value)
    {
        // The values are compared as doubles, because a caller who writes 10.0 / 3 means 10/3.
        var part = Filter(
            row => ValuesOfRow(row).TryGetValue(parameter, out var actual) && actual.ToDouble() == value.ToDouble());
        return part.Count > 0
            ? part
            : throw new KeyNotFoundException($"The sweep has no point with {parameter} = {value}.");
    }

    private protected override Result ResultOf(SweptResult row) => row.Result;

    private protected override OutputDocument ToDocument()
    {
        var sweep = Exported;
        var point = new OutputColumn(
            "set", row => sweep.ValuesOfRow(row).Select(entry => (entry.Key, entry.Value.ToDouble())).ToArray());
        return new OutputDocument(Model, sweep.CreateOutputTable([point]));
    }

    private protected override OutputTable ToCsvTable()
    {
        var sweep = Exported;
        return sweep.CreateOutputTable(
            Parameters.Select(name => new OutputColumn($"set.{name}", row => sweep.ValuesOfRow(row)[name].ToDouble())));
    }

    private protected override void Print(TextPage page) => SweepLayout.Print(page, this);

    private IReadOnlyDictionary<string, Rational> ValuesOfRow(int row) => valuesOfPoint[pointOfRow[row]];

    private ParameterSweep Filter(Predicate<int> test) =>
        new(Model, Parameters, table.Filter(test), [.. pointOfRow.Where((_, row) => test(row))], valuesOfPoint, Notes);

    private OutputTable CreateOutputTable(IEnumerable<OutputColumn> pointColumns) =>
        new(table.Count, [.. pointColumns, .. ResultColumns.CreateTable(table).Columns]);
}

/// <summary>One result at one point of a sweep. This type is immutable.</summary>
public sealed class SweptResult
{
    internal SweptResult(IReadOnlyDictionary<string, Rational> parameterValues, Result result)
    {
        ParameterValues = parameterValues;
        Result = result;
    }

    /// <summary>The value of each varied parameter at this point.</summary>
    public IReadOnlyDictionary<string, Rational> ParameterValues { get; }

    /// <summary>The same as <see cref="ParameterValues"/>.</summary>
    public IReadOnlyDictionary<string, Rational> Set => ParameterValues;

    /// <summary>The result that an analysis gives with these parameter values.</summary>
    public Result Result { get; }

    /// <summary>The value of <see cref="Result"/>.</summary>
    public double Value => Result.Value;
}
