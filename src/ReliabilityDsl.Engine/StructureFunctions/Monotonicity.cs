namespace ReliabilityDsl.Engine.StructureFunctions;

/// <summary>The directions in which a gate can change when the physical value of a component increases.</summary>
[Flags]
internal enum Monotonicity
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
        var x = gate.Operands;
        return gate.Kind switch
        {
            GateKind.Constant => Monotonicity.None,
            GateKind.Component => Monotonicity.Increasing,
            GateKind.Sum or GateKind.Min or GateKind.Max or GateKind.AtLeast or GateKind.Floor => Union(x),
            GateKind.MaxFlow or GateKind.Connected => Union(x),
            GateKind.Less or GateKind.LessOrEqual => Reverse(x[0].Monotonicity) | x[1].Monotonicity,

            // Equality with the upper bound means ≥, and equality with the lower bound means ≤.
            GateKind.Equal when x[1].IsConstant && x[0].Bounds?.High == x[1].Value => x[0].Monotonicity,
            GateKind.Equal when x[1].IsConstant && x[0].Bounds?.Low == x[1].Value => Reverse(x[0].Monotonicity),
            GateKind.Product when Array.TrueForAll(x, factor => factor.IsConstant || factor.Bounds?.Low.Sign >= 0) =>
                x.Count(factor => factor.Value.Sign < 0) % 2 == 0 ? Union(x) : Reverse(Union(x)),

            // If one branch is never below the other, switching between them is monotone.
            GateKind.If when x[1].Bounds?.Low >= x[2].Bounds?.High => Union(x),
            GateKind.If when x[1].Bounds?.High <= x[2].Bounds?.Low =>
                Reverse(x[0].Monotonicity) | x[1].Monotonicity | x[2].Monotonicity,
            GateKind.Power when x[0].Bounds?.Low.Sign >= 0 && x[1].IsConstant && x[1].Value.Sign > 0 =>
                x[0].Monotonicity,
            _ => Monotonicity.Mixed,
        };
    }

    private static Monotonicity Union(Gate[] operands)
    {
        var union = Monotonicity.None;
        foreach (var operand in operands)
        {
            union |= operand.Monotonicity;
        }

        return union;
    }

    private static Monotonicity Reverse(Monotonicity monotonicity) => monotonicity switch
    {
        Monotonicity.Increasing => Monotonicity.Decreasing,
        Monotonicity.Decreasing => Monotonicity.Increasing,
        _ => monotonicity,
    };
}
