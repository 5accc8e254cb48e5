namespace ReliabilityDsl.Engine.StructureFunctions;

/// <summary>Finds the direction in which each component can change φ, by <see cref="MonotonicityRules"/>.</summary>
internal static class ComponentMonotonicity
{
    /// <summary>Returns the monotonicity of φ in each variable. It is None for one that φ does not use.</summary>
    public static Monotonicity[] Find(StructureGraph structure)
    {
        var byVariable = new Monotonicity[structure.Factory.Variables.Length];
        var byGate = new Monotonicity[structure.Root.Id + 1];
        byGate[structure.Root.Id] = Monotonicity.Increasing;
        foreach (var gate in Enumerable.Reverse(GateFactory.TopologicalOrder(structure.Root)))
        {
            if (gate.Kind == GateKind.Component)
            {
                byVariable[gate.Index] = byGate[gate.Id];
            }

            foreach (var (operand, direction) in gate.Operands.Zip(OfOperands(gate)))
            {
                byGate[operand.Id] |= Compose(byGate[gate.Id], direction);
            }
        }

        return byVariable;
    }

    // The rules are applied to stand-ins for the operands: first with all of them increasing, and then one at a time.
    private static Monotonicity[] OfOperands(Gate gate)
    {
        var standIns = Array.ConvertAll(gate.Operands, operand => new Gate(operand.Kind, [])
        {
            Value = operand.Value,
            Bounds = operand.Bounds,
            Monotonicity = operand.IsConstant ? Monotonicity.None : Monotonicity.Increasing,
        });
        var probe = new Gate(gate.Kind, standIns);
        var ofAll = MonotonicityRules.Infer(probe);
        if (ofAll != Monotonicity.Mixed)
        {
            return Array.ConvertAll(standIns, _ => ofAll);
        }

        Array.ForEach(standIns, standIn => standIn.Monotonicity = Monotonicity.None);
        return Array.ConvertAll(standIns, standIn =>
        {
            standIn.Monotonicity = Monotonicity.Increasing;
            var direction = MonotonicityRules.Infer(probe);
            standIn.Monotonicity = Monotonicity.None;
            return direction;
        });
    }

    private static Monotonicity Compose(Monotonicity outer, Monotonicity inner)
    {
        if (outer == Monotonicity.None || inner == Monotonicity.None)
        {
            return Monotonicity.None;
        }

        if (outer == Monotonicity.Mixed || inner == Monotonicity.Mixed)
        {
            return Monotonicity.Mixed;
        }

        return outer == inner ? Monotonicity.Increasing : Monotonicity.Decreasing;
    }
}
