using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output;

/// <summary>The columns that the rows of all commands share.</summary>
internal static class ResultColumns
{
    public static OutputTable CreateTable(IReadOnlyList<Result> rows) => new(
        rows.Count,
        [
            .. Keys(i => rows[i]),
            .. Values(i => rows[i]),
            new("stderr", i => rows[i].StandardError),
            new("bound", i => rows[i].IsBound ? true : default(OutputField)),
            .. OfStructure(i => rows[i], rows.Select(row => row.Measure)),
        ]);

    public static OutputColumn[] Keys(Func<int, Result> row) =>
    [
        new("measure", i => row(i).Measure.Name),
        new("component", i => row(i).Component),
        new("state", i => row(i).State),
        new("versus", i => row(i).Versus),
        new("parameter", i => row(i).Parameter),
        new("level", i => OutputField.FromRational(row(i).Level)),
        new("time", i => OutputField.FromRational(row(i).Time)),
    ];

    public static OutputColumn[] Values(Func<int, Result> row) =>
    [
        new("value", i => row(i).Value),
        new("method", i => MethodName(row(i).Method)),
        new("error", i => row(i).Error),
    ];

    /// <summary>Those that only measures of structure fill; none if no such measure is among these.</summary>
    public static OutputColumn[] OfStructure(Func<int, Result> row, IEnumerable<Measure> measures) =>
        measures.Any(measure => measure.StructureDefinition is not null) ? OfStructure(row) : [];

    public static string MethodName(Method method) => method switch
    {
        Method.Exact => "exact",
        Method.Numerical => "numerical",
        Method.Simulated => "simulated",
        _ => "symbolic",
    };

    private static OutputColumn[] OfStructure(Func<int, Result> row) =>
    [
        new("order", i => (double?)row(i).Order),
        new("vector", i => row(i).Vector?.Select(entry => (entry.Component, entry.Value.ToDouble())).ToArray()),
        new("probability", i => row(i).Probability),
        new("exact", i => row(i).Exact is { } exact ? FractionFormat.Exact(exact) : null),
        new("note", i => row(i).Note),
    ];
}
