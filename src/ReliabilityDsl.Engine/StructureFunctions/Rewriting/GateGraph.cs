namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>The gates under one root, and which uses which. Arrays by gate are indexed by <see cref="Gate.Id"/>.</summary>
internal sealed class GateGraph
{
    private readonly Component[] components;

    public GateGraph(Component[] components, Gate root)
    {
        (this.components, Root, Gates, FanOut, LastParent) =
            (components, root, GateFactory.TopologicalOrder(root), new int[root.Id + 1], new Gate?[root.Id + 1]);
        foreach (var gate in Gates)
        {
            EdgeCount += gate.Operands.Length;
            foreach (var operand in gate.Operands)
            {
                HasSharedGates |= ++FanOut[operand.Id] > 1 && !operand.IsConstant;
                LastParent[operand.Id] = gate;
            }
        }
    }

    public Gate Root { get; }

    /// <summary>Each after its operands.</summary>
    public List<Gate> Gates { get; }

    /// <summary>How often each gate is an operand.</summary>
    public int[] FanOut { get; }

    /// <summary>For each gate, the last that has it as an operand.</summary>
    public Gate?[] LastParent { get; }

    /// <summary>The number of operands of all gates.</summary>
    public int EdgeCount { get; }

    /// <summary>Whether any gate but a constant is used twice.</summary>
    public bool HasSharedGates { get; }

    /// <summary>Copies the structure into a new circuit, making each gate from the copies of its operands.</summary>
    public GateGraph Rewrite(Func<GateFactory, Gate, Gate[], Gate> make) => Rewrite(gate => gate.Operands, make);

    /// <summary>
    /// The same, with other operands for each gate: any earlier gates, or null to leave out a gate that nothing will use.
    /// </summary>
    public GateGraph Rewrite(Func<Gate, Gate[]?> operandsOf, Func<GateFactory, Gate, Gate[], Gate> make)
    {
        var circuit = new GateFactory(components);
        var copies = new Gate[Root.Id + 1];
        foreach (var gate in Gates)
        {
            if (gate.Operands.Length == 0)
            {
                copies[gate.Id] = gate.IsConstant ? circuit.Constant(gate.Value) : circuit.Component(gate.Index);
            }
            else if (operandsOf(gate) is { } operands)
            {
                var copied = new Gate[operands.Length];
                for (var i = 0; i < copied.Length; i++)
                {
                    copied[i] = copies[operands[i].Id];
                }

                copies[gate.Id] = make(circuit, gate, copied);
            }
        }

        return new GateGraph(components, copies[Root.Id]);
    }

    /// <summary>
    /// For each gate, whether all that it uses (constants apart) is used only through it. Dutuit and Rauzy's dates, in linear time.
    /// </summary>
    public bool[] FindModules()
    {
        var (first, exit, last) = (new int[FanOut.Length], new int[FanOut.Length], new int[FanOut.Length]);
        var (path, next, clock) = (new Stack<Gate>(), new int[FanOut.Length], 1);
        path.Push(Root);
        first[Root.Id] = clock;
        while (path.TryPeek(out var gate))
        {
            if (next[gate.Id] == gate.Operands.Length)
            {
                last[gate.Id] = exit[path.Pop().Id] = ++clock;
                continue;
            }

            var operand = gate.Operands[next[gate.Id]++];
            last[operand.Id] = ++clock;
            if (first[operand.Id] == 0)
            {
                first[operand.Id] = clock;
                path.Push(operand);
            }
        }

        var independent = new bool[FanOut.Length];
        foreach (var gate in Gates)
        {
            var (earliest, latest) = (int.MaxValue, 0);
            foreach (var operand in gate.Operands)
            {
                if (!operand.IsConstant)
                {
                    (earliest, latest) = (Math.Min(earliest, first[operand.Id]), Math.Max(latest, last[operand.Id]));
                }
            }

            // From here on, a gate's dates span those of its descendants too.
            independent[gate.Id] = earliest > first[gate.Id] && latest < exit[gate.Id];
            (first[gate.Id], last[gate.Id]) = (Math.Min(earliest, first[gate.Id]), Math.Max(latest, last[gate.Id]));
        }

        return independent;
    }
}
