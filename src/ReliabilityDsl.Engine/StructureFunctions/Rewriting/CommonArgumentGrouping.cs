namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>Modules that always occur together, in minima only or in maxima only, become one module.</summary>
internal static class CommonArgumentGrouping
{
    public static GateGraph Run(GateGraph wiring)
    {
        // Partition refinement: each gate splits every class into its operands and the rest. Class 0 has met no user yet.
        var independent = wiring.FindModules();
        var classOf = new int[independent.Length];
        var classes = new List<Class> { new(GateKind.Constant) };
        foreach (var gate in wiring.Gates)
        {
            foreach (var operand in gate.Operands)
            {
                var old = classes[classOf[operand.Id]];
                if (old.SplitBy != gate)
                {
                    (old.SplitBy, old.Part) = (gate, classes.Count);
                    var alike = gate.Kind is GateKind.Min or GateKind.Max && (classOf[operand.Id] == 0 || old.Kind == gate.Kind);
                    classes.Add(new Class(alike ? gate.Kind : GateKind.Constant) { Widest = Math.Max(old.Widest, gate.Operands.Length) });
                }

                classOf[operand.Id] = old.Part;
            }
        }

        var members = wiring.Gates.FindAll(gate => independent[gate.Id] && !gate.IsConstant
            && classes[classOf[gate.Id]].Kind != GateKind.Constant);
        members.ForEach(gate => classes[classOf[gate.Id]].Count++);
        members.RemoveAll(gate => classes[classOf[gate.Id]] is var group && (group.Count < 2 || group.Count == group.Widest));
        if (members.Count == 0)
        {
            return wiring;
        }

        var isMember = new bool[independent.Length];
        members.ForEach(gate => isMember[gate.Id] = true);
        return wiring.Rewrite((circuit, gate, x) =>
        {
            // The first user makes the module. Each lists it once for each twin, and a minimum or maximum drops repeats.
            var operands = new List<Gate>();
            for (var i = 0; i < x.Length; i++)
            {
                if (!isMember[gate.Operands[i].Id])
                {
                    operands.Add(x[i]);
                }
                else if (classes[classOf[gate.Operands[i].Id]] is var group && group.Copies.Count < group.Count)
                {
                    group.Copies.Add(x[i]);
                }
            }

            foreach (var twin in Array.FindAll(gate.Operands, operand => isMember[operand.Id]))
            {
                var group = classes[classOf[twin.Id]];
                operands.Add(group.Module ??= circuit.Nary(gate.Kind, [.. group.Copies]));
            }

            return circuit.WithOperands(gate, [.. operands]);
        });
    }

    /// <summary>
    /// Gates with the same users so far. Its kind is that of all those users, or Constant if they are not all Min or all Max.
    /// </summary>
    private sealed class Class(GateKind kind)
    {
        public GateKind Kind => kind;

        /// <summary>The most operands that any of the users has.</summary>
        public int Widest { get; init; }

        public Gate? SplitBy { get; set; }

        /// <summary>The class of those that <see cref="SplitBy"/> uses.</summary>
        public int Part { get; set; }

        public int Count { get; set; }

        public List<Gate> Copies => field ??= [];

        public Gate? Module { get; set; }
    }
}
