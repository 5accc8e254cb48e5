using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Analyses;

/// <summary>Rejects a derivation before it starts, if its formulas would be far above the limit on terms.</summary>
internal static class FormulaSizeCheck
{
    /// <summary>
    /// This is 20 times the limit on terms. The margin is needed because a level does not use every node, and because
    /// levels share some terms.
    /// </summary>
    private const double MaxNodeVisits = 100_000_000;

    /// <exception cref="LimitException">The derivation cannot be expected to finish.</exception>
    public static void Require(SystemMdd mdd, ResolvedQuery query)
    {
        // The importance at each level needs its own pass over the top module, with new terms at each node.
        var hasPassPerLevel = Array.Exists(
            query.Requested.Measures,
            measure => measure.HasAnyKey(MeasureKeys.Level) && measure.HasAnyKey(MeasureKeys.Component));
        var nodeCount = mdd.Modules is [.., var top] ? top.Mdd.FirstTerminal : 0;
        if (hasPassPerLevel && (double)query.Levels.Length * nodeCount > MaxNodeVisits)
        {
            throw new LimitException(
                $"formulas for {NumberFormat.Count(query.Levels.Length, "level")} would exceed the limit on terms; "
                + "name a few levels with --levels, choose other --measures, or use rel analyze to get the numbers");
        }
    }
}
