using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Diagrams.Construction;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>
/// Finds which increments of the variables can raise φ, in a <see cref="MonotoneForm"/>. The increment of a slot is the
/// change from the next lower rank to its rank.
/// </summary>
/// <remarks>
/// The values of a module that make no difference to φ are merged, and its MDD is reduced again. An increment is then
/// relevant if and only if some node has different children for its two ranks, so no product MDD is needed.
/// </remarks>
internal static class RelevantIncrements
{
    /// <summary>Returns, for each slot, whether its increment can raise φ.</summary>
    public static bool[] ForAnyLevel(SystemMdd monotone, ResourceBudget budget) => Find(monotone, _ => true, budget);

    /// <summary>Returns, for each slot, whether its increment can raise φ from below a rank to at least it.</summary>
    public static bool[] ForThreshold(SystemMdd monotone, int thresholdRank, ResourceBudget budget) =>
        Find(monotone, rank => rank == thresholdRank, budget);

    private static bool[] Find(SystemMdd system, Func<int, bool> isRelevantRankOfPhi, ResourceBudget budget)
    {
        var isRelevant = new bool[system.FirstSlot[^1]];
        for (var rank = 1; rank < system.Values.Length; rank++)
        {
            isRelevant[system.FirstSlot[system.RootVariable] + rank] = isRelevantRankOfPhi(rank);
        }

        for (var variable = system.RootVariable; variable >= system.ComponentCount; variable--)
        {
            var ofModule = isRelevant.AsSpan(system.FirstSlot[variable]..system.FirstSlot[variable + 1]);
            if (!ofModule.Contains(true))
            {
                continue;
            }

            var (inputs, mdd, _) = system.Modules[variable - system.ComponentCount];
            var classes = ofModule[1..].Contains(false) ? FindEquivalenceClasses(mdd, ofModule, budget) : null;
            for (var layer = 0; layer < inputs.Length; layer++)
            {
                var ofInput = isRelevant.AsSpan(system.FirstSlot[inputs[layer]], mdd.Arity[layer]);
                MarkIncrements(mdd.Edges(layer), classes, ofInput);
            }

            budget.SpendSteps(mdd.EdgeCount);
        }

        return isRelevant;
    }

    // Marks the increments of one layer. Without classes, no two nodes are equivalent.
    private static void MarkIncrements(ReadOnlySpan<int> edges, int[]? classes, Span<bool> isRelevant)
    {
        var arity = isRelevant.Length;
        for (var firstEdge = 0; firstEdge < edges.Length; firstEdge += arity)
        {
            for (var rank = 1; rank < arity; rank++)
            {
                var lower = edges[firstEdge + rank - 1];
                var upper = edges[firstEdge + rank];
                isRelevant[rank] |= classes is null ? lower != upper : classes[lower] != classes[upper];
            }
        }
    }

    // Two nodes get the same number if their functions differ only by irrelevant increments of the module.
    private static int[] FindEquivalenceClasses(Mdd mdd, ReadOnlySpan<bool> isRelevant, ResourceBudget budget)
    {
        using var memory = new MemoryLease(budget);
        var manager = new MddManager(mdd.Arity, memory);
        var handles = memory.Allocate<int>(mdd.NodeCount);
        for (var rank = 0; rank < isRelevant.Length; rank++)
        {
            // Any negative number serves as a terminal, because its value is never read.
            var terminal = mdd.FirstTerminal + rank;
            handles[terminal] = rank == 0 || isRelevant[rank] ? ~rank : handles[terminal - 1];
        }

        for (var layer = mdd.LayerCount - 1; layer >= 0; layer--)
        {
            var children = new int[mdd.Arity[layer]];
            for (var node = mdd.FirstNode[layer]; node < mdd.FirstNode[layer + 1]; node++)
            {
                for (var rank = 0; rank < children.Length; rank++)
                {
                    children[rank] = handles[mdd.Child(node, layer, rank)];
                }

                handles[node] = manager.GetNode(layer, children);
            }
        }

        return handles;
    }
}
