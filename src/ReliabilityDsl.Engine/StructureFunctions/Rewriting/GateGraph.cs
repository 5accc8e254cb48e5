namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>
/// The directed acyclic graph of the gates below one root. Its arrays are indexed by <see cref="Gate.Id"/>.
/// </summary>
internal sealed class GateGraph
{
    private readonly StateSpace[] variables;

    // One bit for each GateKind that occurs.
    private readonly long kinds;

    public GateGraph(StateSpace[] variables, Gate root)
    {
        this.variables = variables;
        Root = root;
        Gates = GateFactory.TopologicalOrder(root);
        FanOut = new int[root.Id + 1];
        LastParent = new Gate?[root.Id + 1];
        foreach (var gate in Gates)
        {
            kinds |= 1L << (int)gate.Kind;
            EdgeCount += gate.Operands.Length;
            foreach (var operand in gate.Operands)
            {
                HasSharedGates |= ++FanOut[operand.Id] > 1 && !operand.IsConstant;
                LastParent[operand.Id] = gate;
            }
        }
    }

    public Gate Root { get; }

    /// <summary>The gates in topological order: each gate comes after its operands.</summary>
    public List<Gate> Gates { get; }

    /// <summary>For each gate, the number of times that it occurs as an operand.</summary>
    public int[] FanOut { get; }

    /// <summary>For each gate, the last gate that has it as an operand.</summary>
    public Gate?[] LastParent { get; }

    /// <summary>The total number of operands of all gates.</summary>
    public int EdgeCount { get; }

    /// <summary>Whether some non-constant gate has a fan-out above 1, so that the graph is not a tree.</summary>
    public bool HasSharedGates { get; }

    /// <summary>Returns whether some gate is of this kind.</summary>
    public bool Contains(GateKind kind) => (kinds >> (int)kind & 1) != 0;

    /// <summary>Copies the graph into a new factory, from the bottom up.</summary>
    /// <param name="createCopy">Gets the new factory, an original gate and the copies of its operands.</param>
    public GateGraph Rewrite(Func<GateFactory, Gate, Gate[], Gate> createCopy) =>
        Rewrite(gate => gate.Operands, createCopy);

    /// <summary>Copies the graph into a new factory, with other operands for each gate.</summary>
    /// <param name="operandsOf">Returns any earlier gates, or null to omit a gate that no copy will use.</param>
    /// <param name="createCopy">Gets the new factory, an original gate and the copies of those operands.</param>
    public GateGraph Rewrite(Func<Gate, Gate[]?> operandsOf, Func<GateFactory, Gate, Gate[], Gate> createCopy)
    {
        var factory = new GateFactory(variables);
        var copies = new Gate[Root.Id + 1];
        foreach (var gate in Gates)
        {
            if (gate.Operands.Length == 0)
            {
                copies[gate.Id] = gate.IsConstant ? factory.Constant(gate.Value) : factory.Component(gate.Index);
            }
            else if (operandsOf(gate) is { } operands)
            {
                var operandCopies = new Gate[operands.Length];
                for (var i = 0; i < operandCopies.Length; i++)
                {
                    operandCopies[i] = copies[operands[i].Id];
                }

                copies[gate.Id] = createCopy(factory, gate, operandCopies);
            }
        }

        return new GateGraph(variables, copies[Root.Id]);
    }

    /// <summary>
    /// Returns, for each gate, whether it is a module: its non-constant descendants can be reached only through it.
    /// This is the linear-time algorithm of Dutuit and Rauzy.
    /// </summary>
    public bool[] FindModules()
    {
        var isModule = new bool[FanOut.Length];
        if (!HasSharedGates)
        {
            Array.Fill(isModule, true);
            return isModule;
        }

        var (firstVisit, exit, lastVisit) = RecordVisitTimes();
        foreach (var gate in Gates)
        {
            var earliest = int.MaxValue;
            var latest = 0;
            foreach (var operand in gate.Operands)
            {
                if (!operand.IsConstant)
                {
                    earliest = Math.Min(earliest, firstVisit[operand.Id]);
                    latest = Math.Max(latest, lastVisit[operand.Id]);
                }
            }

            isModule[gate.Id] = earliest > firstVisit[gate.Id] && latest < exit[gate.Id];

            // The parents need the range of visit times of the gate and all its descendants.
            firstVisit[gate.Id] = Math.Min(earliest, firstVisit[gate.Id]);
            lastVisit[gate.Id] = Math.Max(latest, lastVisit[gate.Id]);
        }

        return isModule;
    }

    // Runs a depth-first search. The exit time of a gate is the time when its first visit ends.
    private (int[] FirstVisit, int[] Exit, int[] LastVisit) RecordVisitTimes()
    {
        var firstVisit = new int[FanOut.Length];
        var exit = new int[FanOut.Length];
        var lastVisit = new int[FanOut.Length];
        var nextOperand = new int[FanOut.Length];
        var path = new Stack<Gate>();
        var time = 1;
        path.Push(Root);
        firstVisit[Root.Id] = time;
        while (path.TryPeek(out var gate))
        {
            if (nextOperand[gate.Id] == gate.Operands.Length)
            {
                path.Pop();
                lastVisit[gate.Id] = exit[gate.Id] = ++time;
                continue;
            }

            var operand = gate.Operands[nextOperand[gate.Id]++];
            lastVisit[operand.Id] = ++time;
            if (firstVisit[operand.Id] == 0)
            {
                firstVisit[operand.Id] = time;
                path.Push(operand);
            }
        }

        return (firstVisit, exit, lastVisit);
    }
}
