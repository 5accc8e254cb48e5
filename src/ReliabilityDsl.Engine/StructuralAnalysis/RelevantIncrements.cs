using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Diagrams.Construction;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>
/// Which steps up of a variable can raise φ, in a <see cref="MonotoneForm"/>. Once the values of a module that make no difference are
/// merged and its diagram is reduced again, a step matters exactly if it parts two edges of some node. No pairs of nodes are needed.
/// </summary>
internal static class RelevantIncrements
{
    /// <summary>For each slot, whether the step up to it can raise φ at all.</summary>
    public static bool[] ForAnyLevel(SystemMdd monotone, ResourceBudget budget) => Find(monotone, _ => true, budget);

    /// <summary>For each slot, whether the step up to it can take φ from below the value of this rank to it or above.</summary>
    public static bool[] ForThreshold(SystemMdd monotone, int threshold, ResourceBudget budget) => Find(monotone, rank => rank == threshold, budget);

    private static bool[] Find(SystemMdd system, Func<int, bool> counts, ResourceBudget budget)
    {
        var decisive = new bool[system.FirstSlot[^1]];
        for (var rank = 1; rank < system.Values.Length; rank++)
        {
            decisive[system.FirstSlot[system.RootVariable] + rank] = counts(rank);
        }

        for (var variable = system.RootVariable; variable >= system.ComponentCount; variable--)
        {
            var steps = decisive.AsSpan(system.FirstSlot[variable]..system.FirstSlot[variable + 1]);
            if (!steps.Contains(true))
            {
                continue;
            }

            var (inputs, diagram, _) = system.Modules[variable - system.ComponentCount];
            var merged = steps[1..].Contains(false) ? Merged(diagram, steps, budget) : null;
            for (var layer = 0; layer < inputs.Length; layer++)
            {
                var edges = diagram.Edges(layer);
                for (var first = 0; first < edges.Length; first += diagram.Arity[layer])
                {
                    for (var rank = 1; rank < diagram.Arity[layer]; rank++)
                    {
                        var (lower, upper) = (edges[first + rank - 1], edges[first + rank]);
                        decisive[system.FirstSlot[inputs[layer]] + rank] |= (merged?[lower] ?? lower) != (merged?[upper] ?? upper);
                    }
                }
            }

            budget.SpendSteps(diagram.EdgeCount);
        }

        return decisive;
    }

    // For each node, a number that it shares with those that differ from it only by steps that do not count.
    private static int[] Merged(Mdd diagram, ReadOnlySpan<bool> counts, ResourceBudget budget)
    {
        using var memory = new MemoryLease(budget);
        var (store, handles) = (new MddManager(diagram.Arity, memory), memory.Allocate<int>(diagram.NodeCount));
        for (var rank = 0; rank < counts.Length; rank++)
        {
            handles[diagram.FirstTerminal + rank] = rank == 0 || counts[rank] ? ~rank : handles[diagram.FirstTerminal + rank - 1];
        }

        for (var layer = diagram.LayerCount - 1; layer >= 0; layer--)
        {
            var children = new int[diagram.Arity[layer]];
            for (var node = diagram.FirstNode[layer]; node < diagram.FirstNode[layer + 1]; node++)
            {
                for (var rank = 0; rank < children.Length; rank++)
                {
                    children[rank] = handles[diagram.Child(node, layer, rank)];
                }

                handles[node] = store.GetNode(layer, children);
            }
        }

        return handles;
    }
}
