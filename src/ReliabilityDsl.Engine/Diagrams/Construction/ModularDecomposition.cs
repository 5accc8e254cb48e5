using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.StructureFunctions.Rewriting;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>Splits a structure at the gates whose descendants are used nowhere else.</summary>
internal sealed class ModularDecomposition
{
    private readonly bool[] isRoot;
    private readonly int[] placeOf;

    public ModularDecomposition(GateGraph wiring)
    {
        var (root, gates, independent) = (wiring.Root, wiring.Gates, wiring.FindModules());
        var (head, highest) = (Dominators.Find(gates), new Gate?[root.Id + 1]);
        foreach (var gate in gates)
        {
            highest[head[gate.Id].Id] = independent[gate.Id] ? gate : highest[head[gate.Id].Id];
        }

        // A module that is a function of one other takes it in: `sum ≥ 600` has two values where the sum has a thousand.
        (isRoot, placeOf) = (new bool[root.Id + 1], new int[root.Id + 1]);
        Roots = gates.FindAll(gate => gate == root || (gate.Operands.Length > 0 && highest[head[gate.Id].Id] == gate));
        Roots.ForEach(gate => isRoot[gate.Id] = true);
    }

    /// <summary>The modules' root gates, each after those that it uses.</summary>
    public List<Gate> Roots { get; }

    public ModuleGraph ExtractModule(Gate root)
    {
        bool IsLeaf(Gate gate) => gate != root && isRoot[gate.Id];

        var gates = new List<Gate> { root };
        var seen = new HashSet<Gate> { root };
        for (var i = 0; i < gates.Count; i++)
        {
            foreach (var operand in IsLeaf(gates[i]) ? [] : gates[i].Operands)
            {
                if (seen.Add(operand))
                {
                    gates.Add(operand);
                }
            }
        }

        gates.Sort((a, b) => a.Id - b.Id);
        var (operands, heads) = (new int[gates.Count][], new int[gates.Count]);
        for (var place = 0; place < gates.Count; place++)
        {
            var gate = gates[place];
            var used = IsLeaf(gate) ? [] : gate.Operands;
            placeOf[gate.Id] = place;
            operands[place] = Array.ConvertAll(used, operand => placeOf[operand.Id]);
            heads[place] = placeOf[(Dominators.FindCommon(used, operand => gates[heads[placeOf[operand.Id]]]) ?? gate).Id];
        }

        return new ModuleGraph([.. gates], operands, heads);
    }
}
