using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.StructureFunctions.Rewriting;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>Splits a gate graph into modules, at the gates whose descendants are used nowhere else.</summary>
internal sealed class ModularDecomposition
{
    // Both arrays are indexed by gate id.
    private readonly bool[] isModuleRoot;
    private readonly int[] indexInModule;

    public ModularDecomposition(GateGraph graph)
    {
        isModuleRoot = new bool[graph.Root.Id + 1];
        indexInModule = new int[graph.Root.Id + 1];

        // Of several modules with the same dominator, only the highest gets an MDD. For example, `sum ≥ 600` has two
        // values, while the sum may have a thousand.
        var isModule = graph.FindModules();
        var dominators = Dominators.Find(graph.Gates);
        var highestModule = new Gate?[graph.Root.Id + 1];
        foreach (var gate in graph.Gates)
        {
            if (isModule[gate.Id])
            {
                highestModule[dominators[gate.Id].Id] = gate;
            }
        }

        Roots = graph.Gates.FindAll(
            gate => gate == graph.Root || (gate.Operands.Length > 0 && highestModule[dominators[gate.Id].Id] == gate));
        Roots.ForEach(gate => isModuleRoot[gate.Id] = true);
    }

    /// <summary>The root gates of the modules, in topological order.</summary>
    public List<Gate> Roots { get; }

    /// <summary>Returns the gates of one module. The roots of its submodules become inputs.</summary>
    public ModuleGraph ExtractModule(Gate root)
    {
        Gate[] OperandsInModule(Gate gate) => gate != root && isModuleRoot[gate.Id] ? [] : gate.Operands;

        var gates = new List<Gate> { root };
        var seen = new HashSet<Gate> { root };
        for (var i = 0; i < gates.Count; i++)
        {
            foreach (var operand in OperandsInModule(gates[i]))
            {
                if (seen.Add(operand))
                {
                    gates.Add(operand);
                }
            }
        }

        gates.Sort((a, b) => a.Id - b.Id);
        var operandIndices = new int[gates.Count][];
        var dominators = new int[gates.Count];
        for (var index = 0; index < gates.Count; index++)
        {
            var gate = gates[index];
            var operands = OperandsInModule(gate);
            indexInModule[gate.Id] = index;
            operandIndices[index] = Array.ConvertAll(operands, operand => indexInModule[operand.Id]);
            var dominator = Dominators.FindCommon(operands, operand => gates[dominators[indexInModule[operand.Id]]]);
            dominators[index] = indexInModule[(dominator ?? gate).Id];
        }

        return new ModuleGraph([.. gates], operandIndices, dominators);
    }
}
