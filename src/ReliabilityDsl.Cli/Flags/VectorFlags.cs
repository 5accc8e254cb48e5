using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Cli.Flags;

/// <summary>The flag that says how long a list of path, cut or critical vectors may be.</summary>
internal static class VectorFlags
{
    public static readonly Flag Limit = new(
        "--limit",
        "N|all",
        $"How many path, cut or critical vectors to list at each level; by default {Page.UsualRows} in a table, "
            + $"and otherwise {Question.UsualVectors}.");

    /// <summary>A table lists no more than it would show.</summary>
    public static Query Apply(Invocation call, Query query, OutputFlags? output)
    {
        var isShortTable = output is { Format: "table", MostRows: < int.MaxValue } && query.Measures.Any(measure => measure.ListsVectors);
        return query with { MostVectors = call.Value(Limit, OutputFlags.Rows) ?? (isShortTable ? output!.MostRows : null) };
    }
}
