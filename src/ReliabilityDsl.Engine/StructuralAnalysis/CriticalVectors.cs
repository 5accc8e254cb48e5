using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Diagrams.Construction;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>The values of the others under which φ reaches a level with one component at its best, but not at its worst.</summary>
internal static class CriticalVectors
{
    public static VectorZdd Find(Component[] components, SystemMdd system, int component, int threshold, MemoryLease keeper)
    {
        using var flat = ModuleComposition.OfAllModules(system, keeper.Budget);
        int Held(int rank) => flat.Build(value => value >= threshold ? 1 : 0, component, rank);
        var (no, yes) = (flat.Manager.GetTerminal(0), flat.Manager.GetTerminal(1));
        var butNot = new ApplyOperation(1, (best, worst) => best == yes && worst == no ? yes : no) { Absorbing = no };
        var critical = new MddApply(flat.Manager).Apply(butNot, Held(system.ValuesOf(component).Length - 1), Held(0));

        // Components that φ does not use come last, and the held one keeps its base value alone.
        int[] inputs = [.. flat.Inputs, .. Enumerable.Range(0, components.Length).Except(flat.Inputs)];
        var arity = Array.ConvertAll(inputs, input => input == component ? 1 : system.ValuesOf(input).Length);
        return new VectorZdd(components, [Family(flat.Freeze(critical, keeper), inputs, arity, keeper)], fromBest: false);
    }

    // A layer that the function skips is free, while in a family it would be fixed: so each node is carried up to its highest parent.
    private static Module Family(Module function, int[] inputs, int[] arity, MemoryLease keeper)
    {
        using var memory = new MemoryLease(keeper.Budget);
        var (diagram, (store, none, unit)) = (function.Mdd, VectorZdd.CreateManager(arity, memory));
        var (handles, highest) = (memory.Allocate<int>(diagram.NodeCount), memory.Allocate<int>(diagram.NodeCount));
        for (var layer = diagram.LayerCount - 1; layer >= 0; layer--)
        {
            foreach (var child in diagram.Edges(layer))
            {
                highest[child] = layer + 1;
            }
        }

        List<int> live = [.. Enumerable.Range(diagram.FirstTerminal, function.Values.Length)];
        live.ForEach(terminal => handles[terminal] = function.Values[terminal - diagram.FirstTerminal].IsZero ? none : unit);
        for (var layer = inputs.Length - 1; layer >= 0; layer--)
        {
            var children = new int[arity[layer] + 1];
            children[^1] = none;
            var (first, end) = layer < diagram.LayerCount ? (diagram.FirstNode[layer], diagram.FirstNode[layer + 1]) : (0, 0);
            for (var node = first; node < end; node++)
            {
                for (var rank = 0; rank < arity[layer]; rank++)
                {
                    children[rank] = handles[diagram.Child(node, layer, rank)];
                }

                handles[node] = store.GetNode(layer, children);
            }

            live.RemoveAll(node => highest[node] > layer);
            foreach (var node in live)
            {
                children.AsSpan(..^1).Fill(handles[node]);
                handles[node] = store.GetNode(layer, children);
            }

            live.AddRange(Enumerable.Range(first, end - first));
            memory.Budget.SpendSteps((long)live.Count * children.Length);
        }

        return ModuleComposition.Freeze(store, handles[Mdd.Root], inputs, keeper);
    }
}
