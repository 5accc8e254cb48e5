using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>A diagram of a monotone φ in which every module is monotone too, so that "higher" means "better" throughout.</summary>
internal static class MonotoneForm
{
    /// <summary>The diagram with each falling module turned upside down. Null if some module both rises and falls, or φ falls.</summary>
    public static SystemMdd? ByComplementing(Component[] components, SystemMdd system, MemoryLease memory)
    {
        var turned = new bool[system.RootVariable + 1];
        var modules = new Module[system.Modules.Length];
        for (var i = 0; i < modules.Length; i++)
        {
            var module = system.Modules[i];
            var trend = module.Monotonicity == Monotonicity.Mixed ? TrendOf(module, turned, memory.Budget) : module.Monotonicity;
            if (trend == Monotonicity.Mixed)
            {
                return null;
            }

            var falls = turned[system.ComponentCount + i] = trend == Monotonicity.Decreasing && module.Values.Length > 1;
            modules[i] = falls || Array.Exists(module.Inputs, input => turned[input]) ? Turn(module, turned, falls, memory) : module;
        }

        return turned[system.RootVariable] ? null : new SystemMdd(components, modules, isKnownMonotone: true);
    }

    /// <summary>For a φ that is monotone though some of its modules are not: one diagram over the components.</summary>
    public static SystemMdd ByFlattening(Component[] components, SystemMdd system, MemoryLease memory)
    {
        using var flat = ModuleComposition.OfAllModules(system, memory.Budget);
        return new SystemMdd(components, [flat.Freeze(flat.Build(rank => system.Values[rank]), memory)], isKnownMonotone: true);
    }

    private static Monotonicity TrendOf(Module module, bool[] turned, ResourceBudget budget)
    {
        (int, int)[] StepsUp(int input, int layer) =>
            [.. Enumerable.Range(1, module.Mdd.Arity[layer] - 1).Select(rank => turned[input] ? (rank - 1, rank) : (rank, rank - 1))];

        using var memory = new MemoryLease(budget);
        return new ProductMdd(module.Mdd, [.. module.Inputs.Select(StepsUp)], memory).Terminals
            .Aggregate(Monotonicity.None, (trend, end) => trend | (end.First > end.Second ? Monotonicity.Increasing : Monotonicity.Decreasing));
    }

    private static Module Turn(Module module, bool[] turned, bool falls, MemoryLease memory)
    {
        var (inputs, diagram, values) = module;
        var (children, next) = (memory.Allocate<int>(diagram.EdgeCount), 0);
        for (var layer = 0; layer < inputs.Length; layer++)
        {
            var edges = diagram.Edges(layer);
            var arity = diagram.Arity[layer];
            for (var edge = 0; edge < edges.Length; edge++)
            {
                var child = edges[turned[inputs[layer]] ? edge + arity - 1 - 2 * (edge % arity) : edge];
                children[next++] = falls && child >= diagram.FirstTerminal ? diagram.FirstTerminal + diagram.NodeCount - 1 - child : child;
            }
        }

        return new Module(
            inputs,
            new Mdd(diagram.Arity, diagram.FirstNode, children, values.Length),
            falls ? [.. Enumerable.Reverse(values).Select(value => -value)] : values);
    }
}
