using System.Runtime.InteropServices;
using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.StructureFunctions.Rewriting;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>
/// Splits a gate graph into modules, at the gates whose descendants are used nowhere else. One module at a time is the
/// <i>current</i> one, so that reading a module allocates nothing.
/// </summary>
internal sealed class ModularDecomposition
{
    /// <summary>The number of operands of each part of a wide gate (see <see cref="IsWide"/>).</summary>
    public const int PartSize = 32;

    private const int MinWideOperands = 8 * PartSize;

    // These arrays are indexed by gate id.
    private readonly bool[] isModuleRoot;
    private readonly int[] indexInModule;

    private readonly List<Gate> current = [];
    private int nextId;

    public ModularDecomposition(GateGraph graph)
    {
        // Each wide gate adds one gate for each part, one for each part of those parts, and so on, and a new root.
        nextId = graph.Root.Id + 1;
        IdLimit = nextId + 3 * (graph.EdgeCount / PartSize);
        isModuleRoot = new bool[IdLimit];
        indexInModule = new int[IdLimit];

        // Of several modules with the same dominator, only the highest gets an MDD. For example, `sum ≥ 600` has two
        // values, while the sum may have a thousand.
        var isModule = graph.FindModules();
        var dominators = Dominators.Find(graph.Gates);
        var hasHigherModule = new bool[nextId];
        for (var i = graph.Gates.Count - 1; i >= 0; i--)
        {
            var gate = graph.Gates[i];
            var isCandidate = isModule[gate.Id] && gate.Operands.Length > 0;
            if (gate == graph.Root || (isCandidate && (IsWide(gate) || !hasHigherModule[dominators[gate.Id].Id])))
            {
                hasHigherModule[dominators[gate.Id].Id] = true;
                isModuleRoot[gate.Id] = true;
                Roots.Add(gate);
            }
        }

        Roots.Reverse();
    }

    /// <summary>The root gates of the modules, in topological order.</summary>
    public List<Gate> Roots { get; } = [];

    /// <summary>A number above the id of every gate, including those from <see cref="AddModule"/>.</summary>
    public int IdLimit { get; }

    /// <summary>The inputs, constants and inner gates of the current module, in topological order.</summary>
    public ReadOnlySpan<Gate> Gates => CollectionsMarshal.AsSpan(current);

    /// <summary>Whether the gate is a minimum or a maximum of so many operands that it is built in parts.</summary>
    public static bool IsWide(Gate gate) =>
        gate.Kind is GateKind.Min or GateKind.Max && gate.Operands.Length >= MinWideOperands;

    /// <summary>Whether the gate is a component or the root of a module.</summary>
    public bool IsVariable(Gate gate) => gate.Kind == GateKind.Component || isModuleRoot[gate.Id];

    /// <summary>Adds a module that is the minimum or the maximum of some variables and constants.</summary>
    public Gate AddModule(GateKind kind, Gate[] operands)
    {
        var gate = new Gate(kind, operands) { Id = nextId++ };
        gate.Bounds = ValueBounds.From(gate);
        gate.Monotonicity = MonotonicityRules.Infer(gate);
        isModuleRoot[gate.Id] = true;
        return gate;
    }

    /// <summary>Makes a module the current one. The roots of its submodules are its inputs.</summary>
    public void MoveTo(Gate root)
    {
        current.Clear();
        Add(root);
        for (var i = 0; i < current.Count; i++)
        {
            foreach (var operand in i == 0 ? root.Operands : OperandsBelowRoot(current[i]))
            {
                var index = indexInModule[operand.Id];
                if (index >= current.Count || current[index] != operand)
                {
                    Add(operand);
                }
            }
        }

        SortById();
    }

    /// <summary>Returns the index of a gate in <see cref="Gates"/>.</summary>
    public int IndexOf(Gate gate) => indexInModule[gate.Id];

    /// <summary>Returns the operands of one of the <see cref="Gates"/>. An input has none.</summary>
    public Gate[] OperandsOf(Gate gate) => gate == current[^1] ? gate.Operands : OperandsBelowRoot(gate);

    /// <summary>Returns a copy of the current module.</summary>
    public ModuleGraph ExtractModule()
    {
        var gates = Gates.ToArray();
        var operandIndices = new int[gates.Length][];
        var dominators = new int[gates.Length];
        for (var index = 0; index < gates.Length; index++)
        {
            var operands = OperandsOf(gates[index]);
            operandIndices[index] = Array.ConvertAll(operands, IndexOf);
            var dominator = Dominators.FindCommon(operands, operand => gates[dominators[IndexOf(operand)]]);
            dominators[index] = IndexOf(dominator ?? gates[index]);
        }

        return new ModuleGraph(gates, operandIndices, dominators);
    }

    private Gate[] OperandsBelowRoot(Gate gate) => isModuleRoot[gate.Id] ? [] : gate.Operands;

    private void Add(Gate gate)
    {
        indexInModule[gate.Id] = current.Count;
        current.Add(gate);
    }

    private void SortById()
    {
        var gates = CollectionsMarshal.AsSpan(current);

        // The root has the highest id, and the operands of most gates are already in order.
        var root = gates[0];
        gates[1..].CopyTo(gates);
        gates[^1] = root;
        var isSorted = true;
        for (var i = 1; i < gates.Length; i++)
        {
            isSorted &= gates[i - 1].Id < gates[i].Id;
        }

        if (!isSorted)
        {
            gates.Sort(static (a, b) => a.Id - b.Id);
        }

        for (var i = 0; i < gates.Length; i++)
        {
            indexInModule[gates[i].Id] = i;
        }
    }
}
