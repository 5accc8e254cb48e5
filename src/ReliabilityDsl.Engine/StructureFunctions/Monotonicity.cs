namespace ReliabilityDsl.Engine.StructureFunctions;

/// <summary>The directions in which a gate can change when the physical value of a component increases.</summary>
[Flags]
internal enum Monotonicity : byte
{
    /// <summary>The gate is constant.</summary>
    None = 0,

    /// <summary>The gate can increase. With this flag alone, it never decreases.</summary>
    Increasing = 1,

    /// <summary>The gate can decrease. With this flag alone, it never increases.</summary>
    Decreasing = 2,

    /// <summary>The gate is not known to be monotone.</summary>
    Mixed = Increasing | Decreasing,
}

/// <summary>
/// Infers the monotonicity of a gate from the monotonicity and the bounds of its operands. The rules are conservative:
/// if none applies, the result is <see cref="Monotonicity.Mixed"/>.
/// </summary>
internal static class MonotonicityRules
{
    public static Monotonicity Infer(Gate gate)
    {
        if (gate.Operands.Length == 0)
        {
            return gate.IsConstant ? Monotonicity.None : Monotonicity.Increasing;
        }

        var (first, others) = InOperands(gate);
        var union = Monotonicity.None;
        foreach (var operand in gate.Operands.AsSpan(1))
        {
            union |= operand.Monotonicity;
        }

        return Compose(first, gate.Operands[0].Monotonicity) | Compose(others, union);
    }

    /// <summary>Returns the monotonicity of a gate in each component by itself.</summary>
    public static Monotonicity[] InferByComponent(Gate root, int componentCount)
    {
        var byComponent = new Monotonicity[componentCount];
        var byGate = new Monotonicity[root.Id + 1];
        byGate[root.Id] = Monotonicity.Increasing;
        var gates = GateFactory.TopologicalOrder(root);
        for (var i = gates.Count - 1; i >= 0; i--)
        {
            var gate = gates[i];
            if (gate.Kind == GateKind.Component)
            {
                byComponent[gate.Index] = byGate[gate.Id];
            }

            var (first, others) = InOperands(gate);
            for (var operand = 0; operand < gate.Operands.Length; operand++)
            {
                byGate[gate.Operands[operand].Id] |= Compose(byGate[gate.Id], operand == 0 ? first : others);
            }
        }

        return byComponent;
    }

    // The monotonicity of a gate in its first operand, and in each of the others.
    private static (Monotonicity First, Monotonicity Others) InOperands(Gate gate)
    {
        const Monotonicity Up = Monotonicity.Increasing, Down = Monotonicity.Decreasing;
        var x = gate.Operands;
        return gate.Kind switch
        {
            GateKind.Sum or GateKind.Min or GateKind.Max or GateKind.AtLeast or GateKind.Floor => (Up, Up),
            GateKind.MaxFlow or GateKind.Connected => (Up, Up),
            GateKind.Less or GateKind.LessOrEqual => (Down, Up),

            // Equality with the upper bound means ≥, and equality with the lower bound means ≤.
            GateKind.Equal when x[1].IsConstant && x[0].Bounds?.High == x[1].Value => (Up, Down),
            GateKind.Equal when x[1].IsConstant && x[0].Bounds?.Low == x[1].Value => (Down, Up),
            GateKind.Product when Array.TrueForAll(x, factor => factor.IsConstant || factor.Bounds?.Low.Sign >= 0) =>
                x.Count(factor => factor.Value.Sign < 0) % 2 == 0 ? (Up, Up) : (Down, Down),

            // If one branch is never below the other, switching between them is monotone.
            GateKind.If when x[1].Bounds?.Low >= x[2].Bounds?.High => (Up, Up),
            GateKind.If when x[1].Bounds?.High <= x[2].Bounds?.Low => (Down, Up),
            GateKind.Power when x[0].Bounds?.Low.Sign >= 0 && x[1].IsConstant && x[1].Value.Sign > 0 =>
                (Up, Monotonicity.Mixed),
            _ => (Monotonicity.Mixed, Monotonicity.Mixed),
        };
    }

    // The monotonicity of f(g(x)).
    private static Monotonicity Compose(Monotonicity outer, Monotonicity inner) =>
        ((outer & Monotonicity.Increasing) != 0 ? inner : Monotonicity.None)
        | ((outer & Monotonicity.Decreasing) != 0 ? Reverse(inner) : Monotonicity.None);

    private static Monotonicity Reverse(Monotonicity monotonicity) => monotonicity switch
    {
        Monotonicity.Increasing => Monotonicity.Decreasing,
        Monotonicity.Decreasing => Monotonicity.Increasing,
        _ => monotonicity,
    };
}
