using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Diagrams.Construction;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>
/// The largest monotone function below φ: ψ(x) is the minimum of φ(y) over all y ≥ x. For a fault tree, the minimal
/// cut sets of ψ are the smallest sets of events that cause the top event when no other event occurs.
/// </summary>
internal static class CoherentApproximation
{
    private const int MinimumId = 1;

    /// <summary>Returns ψ as a <see cref="MonotoneForm"/>.</summary>
    public static SystemMdd Build(SystemMdd system, MemoryLease memory)
    {
        // A binary module can be approximated on its own, if it is 1 when all components are at their best. So each
        // other one is complemented. That does not work for a module with more values.
        var areBinary = Array.TrueForAll(system.Modules[..^1], module => module.Values.Length <= 2);
        var source = areBinary ? system : MonotoneForm.ByComposing(system, memory);
        var ranksAtBest = new int[source.RootVariable + 1];
        for (var component = 0; component < source.ComponentCount; component++)
        {
            ranksAtBest[component] = source.ValuesOf(component).Length - 1;
        }

        source.Evaluate(ranksAtBest);
        bool IsComplemented(int variable) =>
            variable != source.RootVariable && ranksAtBest[variable] < source.ValuesOf(variable).Length - 1;

        var modules = source.Modules.Select((module, index) =>
            Approximate(module, IsComplemented, IsComplemented(source.ComponentCount + index), memory));
        return new SystemMdd(source.Variables, [.. modules], isKnownMonotone: true);
    }

    // Each edge of a node leads to the minimum of its own child and the children of all better ranks.
    private static Module Approximate(
        Module module, Predicate<int> isComplemented, bool complementOutput, MemoryLease owner)
    {
        var (inputs, mdd, values) = module;
        using var memory = new MemoryLease(owner.Budget);
        var manager = new MddManager(mdd.Arity, memory);
        var apply = new MddApply(manager);
        var handles = memory.Allocate<int>(mdd.NodeCount);
        for (var rank = 0; rank < values.Length; rank++)
        {
            handles[mdd.FirstTerminal + rank] = manager.GetTerminal(values[complementOutput ? ^(rank + 1) : rank]);
        }

        int Lower(int a, int b) => manager.TerminalValue(a) < manager.TerminalValue(b) ? a : b;
        var minimum = new ApplyOperation(MinimumId, Lower)
        {
            IsCommutative = true,
            IsIdempotent = true,
            Absorbing = manager.GetTerminal(values[0]),
            Identity = manager.GetTerminal(values[^1]),
        };
        for (var layer = inputs.Length - 1; layer >= 0; layer--)
        {
            var children = new int[mdd.Arity[layer]];
            var best = children.Length - 1;
            for (var node = mdd.FirstNode[layer]; node < mdd.FirstNode[layer + 1]; node++)
            {
                for (var rank = best; rank >= 0; rank--)
                {
                    var child = handles[mdd.Child(node, layer, isComplemented(inputs[layer]) ? best - rank : rank)];
                    children[rank] = rank == best ? child : apply.Apply(minimum, child, children[rank + 1]);
                }

                handles[node] = manager.GetNode(layer, children);
            }
        }

        return ModuleComposition.Freeze(manager, handles[Mdd.Root], inputs, owner);
    }
}
