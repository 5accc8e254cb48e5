using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Cli.Flags;

/// <summary>The flag that limits the length of a list of path, cut or critical vectors.</summary>
internal static class VectorFlags
{
    public static readonly Flag Limit = new(
        "--limit",
        "N|all",
        "The number of path, cut or critical vectors to list at each level. "
            + $"Default: {TextPage.DefaultMaxRows} in a table, otherwise {AnalysisQuery.DefaultMaxVectors}.");

    /// <summary>Sets the limit of the query. By default, a table gets only as many vectors as it can show.</summary>
    public static Query Apply(CommandContext context, Query query, OutputFlags? output)
    {
        var isShortTable = output is { Format: "table", MaxRows: < int.MaxValue }
            && query.Measures.Any(measure => measure.ListsVectors);
        int? defaultLimit = isShortTable ? output!.MaxRows : null;
        return query with { MostVectors = context.GetValue(Limit, OutputFlags.ParseRowLimit) ?? defaultLimit };
    }
}
