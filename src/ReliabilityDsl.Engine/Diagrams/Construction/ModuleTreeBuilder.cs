using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.StructureFunctions.Rewriting;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>
/// The entry point of MDD construction. It simplifies the gate graph, splits it into modules, and builds the MDD of
/// each module over the values of its inputs.
/// </summary>
internal static class ModuleTreeBuilder
{
    /// <summary>The name of this task in progress reports.</summary>
    public const string ProgressLabel = "building the decision diagram";

    /// <summary>Returns the modules in the order of <see cref="SystemMdd.Modules"/>.</summary>
    public static Module[] Build(StateSpace[] variables, Gate root, ResourceBudget budget)
    {
        var decomposition = new ModularDecomposition(GateGraphSimplifier.Run(variables, root, budget));
        var moduleIndices = new Dictionary<Gate, int>();
        var modules = new Module[decomposition.Roots.Count];
        for (var i = 0; i < modules.Length; i++)
        {
            var graph = decomposition.ExtractModule(decomposition.Roots[i]);
            var (order, mdd, values) = VariableOrderPortfolio.Build(graph, ValuesOf, budget);
            var inputs = Array.ConvertAll(order, VariableOf);
            modules[i] = new Module(inputs, mdd, values) { Monotonicity = graph.Root.Monotonicity };
            moduleIndices[graph.Root] = i;
        }

        return modules;

        int VariableOf(Gate input) =>
            input.Kind == GateKind.Component ? input.Index : variables.Length + moduleIndices[input];

        Rational[] ValuesOf(Gate input) => input.Kind == GateKind.Component
            ? variables[input.Index].Values
            : modules[moduleIndices[input]].Values;
    }
}
