using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Cli.Flags;

/// <summary>The flag that says how long a list of path, cut or critical vectors may be.</summary>
internal static class VectorFlags
{
    public static readonly Flag Limit = new(
        "--limit",
        "N|all",
        $"How many path, cut or critical vectors to list at each level; by default {TextPage.DefaultMaxRows} in a table, "
            + $"and otherwise {AnalysisQuery.DefaultMaxVectors}.");

    /// <summary>A table lists no more than it would show.</summary>
    public static Query Apply(CommandContext call, Query query, OutputFlags? output)
    {
        var isShortTable = output is { Format: "table", MaxRows: < int.MaxValue } && query.Measures.Any(measure => measure.ListsVectors);
        return query with { MostVectors = call.GetValue(Limit, OutputFlags.ParseRowLimit) ?? (isShortTable ? output!.MaxRows : null) };
    }
}
