using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Diagrams.Construction;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>
/// Finds the critical vectors of a component: the values of the other components for which φ reaches a level when the
/// component is at its best, but not when it is at its worst.
/// </summary>
internal static class CriticalVectors
{
    private const int AndNotId = 1;

    public static VectorZdd Find(
        Component[] components, SystemMdd system, int component, int thresholdRank, MemoryLease owner)
    {
        using var composition = ModuleComposition.OfAllModules(system, owner.Budget);
        int Cofactor(int rank) => composition.BuildCofactor(phi => phi >= thresholdRank ? 1 : 0, component, rank);

        var zero = composition.Manager.GetTerminal(0);
        var one = composition.Manager.GetTerminal(1);
        var andNot = new ApplyOperation(AndNotId, (a, b) => a == one && b == zero ? one : zero) { Absorbing = zero };
        var bestRank = system.ValuesOf(component).Length - 1;
        var isCritical = new MddApply(composition.Manager).Apply(andNot, Cofactor(bestRank), Cofactor(0));

        // The components that φ does not use come last. The critical component itself keeps only its base value.
        int[] inputs = [.. composition.Inputs, .. Enumerable.Range(0, components.Length).Except(composition.Inputs)];
        var arity = Array.ConvertAll(inputs, input => input == component ? 1 : system.ValuesOf(input).Length);
        var zdd = ConvertToZdd(composition.Freeze(isCritical, owner), inputs, arity, owner);
        return new VectorZdd(components, [zdd], baseIsBest: false);
    }

    // A skipped layer means "any value" in an MDD, but "the base value" in a ZDD. Each node therefore gets a node with
    // equal children in every layer that an edge to it skips.
    private static Module ConvertToZdd(Module function, int[] inputs, int[] arity, MemoryLease owner)
    {
        using var memory = new MemoryLease(owner.Budget);
        var mdd = function.Mdd;
        var (manager, emptySet, baseSet) = VectorZdd.CreateManager(arity, memory);
        var handles = memory.Allocate<int>(mdd.NodeCount);
        var firstLayerNeeded = FindFirstLayersNeeded(mdd, memory);

        // The nodes below the current layer that still have a parent above it.
        List<int> pending = [.. Enumerable.Range(mdd.FirstTerminal, function.Values.Length)];
        foreach (var terminal in pending)
        {
            handles[terminal] = function.Values[terminal - mdd.FirstTerminal].IsZero ? emptySet : baseSet;
        }

        for (var layer = inputs.Length - 1; layer >= 0; layer--)
        {
            var children = new int[arity[layer] + 1];
            children[^1] = emptySet;
            var (first, end) = layer < mdd.LayerCount ? (mdd.FirstNode[layer], mdd.FirstNode[layer + 1]) : (0, 0);
            for (var node = first; node < end; node++)
            {
                for (var rank = 0; rank < arity[layer]; rank++)
                {
                    children[rank] = handles[mdd.Child(node, layer, rank)];
                }

                handles[node] = manager.GetNode(layer, children);
            }

            pending.RemoveAll(node => firstLayerNeeded[node] > layer);
            foreach (var node in pending)
            {
                children.AsSpan(..^1).Fill(handles[node]);
                handles[node] = manager.GetNode(layer, children);
            }

            pending.AddRange(Enumerable.Range(first, end - first));
            memory.Budget.SpendSteps((long)pending.Count * children.Length);
        }

        return ModuleComposition.Freeze(manager, handles[Mdd.Root], inputs, owner);
    }

    // Returns, for each node, the layer just below its highest parent. The entry of the root is 0.
    private static int[] FindFirstLayersNeeded(Mdd mdd, MemoryLease memory)
    {
        var layers = memory.Allocate<int>(mdd.NodeCount);
        for (var layer = mdd.LayerCount - 1; layer >= 0; layer--)
        {
            foreach (var child in mdd.Edges(layer))
            {
                layers[child] = layer + 1;
            }
        }

        return layers;
    }
}
