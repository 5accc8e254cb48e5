using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output;

/// <summary>Gives the columns of a <see cref="ResultTable"/> their names and their order in JSON and CSV.</summary>
internal static class ResultColumns
{
    public static OutputTable CreateTable(ResultTable table) => new(
        table.Count,
        [
            .. Keys(table),
            .. Values(table),
            Expose("stderr", table.StandardErrors, row => table.StandardErrors[row]),
            Expose("bound", table.IsBound, row => OutputField.FromFlag(table.IsBound[row])),
            .. HasStructuralMeasure(table) ? StructuralColumns(table) : [],
            .. HasStructuralMeasure(table) || table.Notes.IsUsed ? [NoteColumn(table)] : Array.Empty<OutputColumn>(),
            .. OptionalKeys(table),
        ]);

    /// <summary>The keys that only some tables have. They come last, so that no other column of a CSV moves.</summary>
    public static IEnumerable<OutputColumn> OptionalKeys(ResultTable table) => new[]
    {
        Expose("from", table.Periods, row => table.Periods[row]?.From.Rounded),
        Expose("to", table.Periods, row => table.Periods[row]?.To.Rounded),
        Expose("quantile", table.Quantiles, row => table.Quantiles[row]?.Rounded),
        Expose("statistic", table.Statistics, row => StatisticName(table.Statistics[row])),
    }.Where(column => !column.IsEmpty);

    public static OutputColumn[] Keys(ResultTable table) =>
    [
        Expose("measure", table.Measures, row => table.Measures[row]!.Name),
        Expose("component", table.Components, row => table.Components[row]),
        Expose("state", table.States, row => table.States[row]),
        Expose("versus", table.Versus, row => table.Versus[row]),
        Expose("parameter", table.Parameters, row => table.Parameters[row]),
        Expose("level", table.Levels, row => table.Levels[row]?.Rounded),
        Expose("time", table.Times, row => table.Times[row]?.Rounded),
    ];

    public static OutputColumn[] Values(ResultTable table) =>
    [
        new("value", row => table.Values[row]),
        new("method", row => MethodName(table.Methods[row])),
        Expose("error", table.Errors, row => table.Errors[row]),
    ];

    public static string MethodName(Method method) => method switch
    {
        Method.Exact => "exact",
        Method.Numerical => "numerical",
        Method.Simulated => "simulated",
        _ => "symbolic",
    };

    private static string? StatisticName(Statistic? statistic) => statistic switch
    {
        Statistic.StandardDeviation => "sd",
        Statistic.FirstRankShare => "first",
        Statistic.VarianceShare => "variance-share",
        _ => null,
    };

    private static bool HasStructuralMeasure(ResultTable table) =>
        Measure.All.Any(measure => measure.StructureDefinition is not null && table.Measures.Contains(measure));

    private static OutputColumn[] StructuralColumns(ResultTable table) =>
    [
        Expose("order", table.Orders, row => (double?)table.Orders[row]),
        Expose("vector", table.Vectors, row => ToPairs(table.Vectors[row])),
        Expose("probability", table.Probabilities, row => table.Probabilities[row]),
        Expose("exact", table.ExactValues, row => FormatExact(table.ExactValues[row])),
    ];

    private static OutputColumn NoteColumn(ResultTable table) => Expose("note", table.Notes, row => table.Notes[row]);

    private static OutputColumn Expose(string name, ResultColumn column, Func<int, OutputField> read) =>
        new(name, read, IsEmpty: !column.IsUsed);

    private static (string, double)[]? ToPairs(VectorLabel? vector) =>
        vector?.Entries.Select(entry => (entry.Component, entry.Value.ToDouble())).ToArray();

    private static string? FormatExact(Rational? value) => value is { } exact ? FractionFormat.Exact(exact) : null;
}
