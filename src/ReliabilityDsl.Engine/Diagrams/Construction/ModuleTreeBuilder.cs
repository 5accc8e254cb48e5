using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.StructureFunctions.Rewriting;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>From a circuit to its modules' diagrams: simplify, find the modules, and build each over the values of its inputs.</summary>
internal static class ModuleTreeBuilder
{
    public static Module[] Build(GateFactory original, Gate root, ResourceBudget budget)
    {
        var split = new ModularDecomposition(GateGraphSimplifier.Run(original.Components, root, budget));
        var components = original.Components;
        var variableOf = new Dictionary<Gate, int>();
        var modules = new Module[split.Roots.Count];
        for (var i = 0; i < modules.Length; i++)
        {
            var part = split.ExtractModule(split.Roots[i]);
            var (order, diagram, values) = VariableOrderPortfolio.Build(part, ValuesOf, budget);
            modules[i] = new Module(Array.ConvertAll(order, VariableOf), diagram, values) { Monotonicity = part.Root.Monotonicity };
            variableOf[part.Root] = components.Length + i;
        }

        return modules;

        int VariableOf(Gate input) => input.Kind == GateKind.Component ? input.Index : variableOf[input];

        Rational[] ValuesOf(Gate input) =>
            input.Kind == GateKind.Component ? components[input.Index].Type.Values : modules[variableOf[input] - components.Length].Values;
    }
}
