using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.SamplePaths;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Simulation.SteadyState;

/// <summary>Components that φ reads only through one gate, and the table of that gate's output.</summary>
internal sealed record RedundantModule(int[] Components, ModuleOutputTable Table);

/// <summary>
/// Finds the largest modules of φ that have a small table, and are redundant: if each member has its most probable
/// value, no single change affects the output. Most events in such a module have no effect outside it.
/// </summary>
internal sealed class RedundantModuleFinder
{
    // These limits keep the search, the memory and the filling of the tables cheap. They were chosen by experience.
    private const int MaxOperands = 2048;
    private const double MaxTableSize = 1 << 16;
    private const double MaxCostOfOneTable = 1e7;
    private const double MaxCostOfAllTables = 5e7;

    // A gate that joins branches counts as this many more operands, because a small table allows few such gates.
    private const int OperandsPerJunction = 32;

    private readonly CompiledGateGraph graph;
    private readonly ProcessTable processes;
    private readonly HashSet<int> conditioned;
    private readonly SequenceIndex shapes = new();
    private readonly List<ModuleOutputTable> tablesByShape = [];
    private readonly HashSet<ModuleOutputTable> usedTables = [];

    // By shape and most probable ranks.
    private readonly SequenceIndex cases = new();
    private readonly List<bool> isCaseRedundant = [];
    private double usedCost;

    private RedundantModuleFinder(TimePointTotalsLayout layout, ProcessTable processes)
    {
        graph = layout.Graph;
        this.processes = processes;
        conditioned = [.. layout.ConditionedComponents];
    }

    /// <summary>Returns disjoint modules. There are none if losses are recorded, which read every value.</summary>
    public static RedundantModule[] Find(TimePointTotalsLayout layout, ProcessTable processes) =>
        layout.LossOffset >= 0 ? [] : new RedundantModuleFinder(layout, processes).FindFromTheRootDown();

    // The order depends only on the shape of the module, and not on the order of the declarations.
    private static void AddInPostOrder(Gate gate, OrderedDictionary<Gate, int> useCounts)
    {
        foreach (var operand in gate.Operands)
        {
            if (!useCounts.ContainsKey(operand))
            {
                AddInPostOrder(operand, useCounts);
            }

            useCounts[operand]++;
        }

        useCounts.Add(gate, 0);
    }

    private RedundantModule[] FindFromTheRootDown()
    {
        // A shared gate counts once for each use. A gate without bounds, such as the user's code, is in no module,
        // because it may throw for values that the simulation never reaches.
        var sizes = new long[graph.GateCount];
        foreach (var gate in graph.Gates)
        {
            var isJunction = gate.Operands.Count(operand => !operand.IsConstant) > 1;
            var size = gate.Operands.Sum(operand => 1 + sizes[operand.Id]) + (isJunction ? OperandsPerJunction : 0);
            sizes[gate.Id] = gate.Bounds is null ? MaxOperands + 1 : Math.Min(size, MaxOperands + 1);
        }

        var modules = new List<RedundantModule>();
        var isInModule = new bool[graph.GateCount];
        foreach (var root in Enumerable.Reverse(graph.Gates))
        {
            if (isInModule[root.Id] || sizes[root.Id] is 0 or > MaxOperands)
            {
                continue;
            }

            var useCounts = new OrderedDictionary<Gate, int>();
            AddInPostOrder(root, useCounts);
            var isModule = useCounts.All(
                use => use.Key == root || use.Key.IsConstant || use.Value == graph.GateUses.CountOf(use.Key));
            if (isModule && TryCreate(useCounts) is { } module)
            {
                modules.Add(module);
                foreach (var gate in useCounts.Keys)
                {
                    isInModule[gate.Id] = true;
                }
            }
        }

        return [.. modules];
    }

    private RedundantModule? TryCreate(OrderedDictionary<Gate, int> gates)
    {
        int[] components = [.. gates.Keys.Where(gate => gate.Kind == GateKind.Component).Select(gate => gate.Index)];
        if (components.Length < 2)
        {
            return null;
        }

        var marksCritical = Array.Exists(components, conditioned.Contains);
        var shape = shapes.GetOrAdd([marksCritical ? 1 : 0, .. gates.Keys.SelectMany(gate => Describe(gate, gates))]);
        if (shape == tablesByShape.Count)
        {
            tablesByShape.Add(new ModuleOutputTable(graph, [.. gates.Keys], marksCritical));
        }

        var table = tablesByShape[shape];
        var addedCost = usedTables.Contains(table) ? 0 : table.Cost;
        if (table.Size > MaxTableSize || addedCost > Math.Min(MaxCostOfOneTable, MaxCostOfAllTables - usedCost)
            || !IsRedundant(shape, Array.ConvertAll(components, MostProbableRank)))
        {
            return null;
        }

        usedTables.Add(table);
        usedCost += addedCost;
        return new RedundantModule(components, table);
    }

    private int[] Describe(Gate gate, OrderedDictionary<Gate, int> gates)
    {
        var detail = gate switch
        {
            { Kind: GateKind.Component } => graph.GateUses.ValueSetOf(gate.Index),
            { IsConstant: true } or { IsNetwork: true } => gate.Id,
            _ => gate.Index,
        };
        return [(int)gate.Kind, detail, gate.Operands.Length, .. gate.Operands.Select(gates.IndexOf)];
    }

    private bool IsRedundant(int shape, int[] ranks)
    {
        var index = cases.GetOrAdd([shape, .. ranks]);
        if (index == isCaseRedundant.Count)
        {
            isCaseRedundant.Add(!tablesByShape[shape].IsCritical(ranks));
        }

        return isCaseRedundant[index];
    }

    private int MostProbableRank(int component)
    {
        var process = processes.Processes[component];
        return process.Type.Rank[Array.IndexOf(process.TimeFractions, process.TimeFractions.Max())];
    }
}
