namespace ReliabilityDsl.Engine.StructureFunctions;

/// <summary>What raising a physical value may do to a gate, as far as its form shows. A constant does neither.</summary>
[Flags]
internal enum Monotonicity
{
    None = 0,
    Increasing = 1,
    Decreasing = 2,
    Mixed = Increasing | Decreasing,
}

/// <summary>A gate's trend from those of its operands, and their bounds. Where no rule applies it is mixed.</summary>
internal static class MonotonicityRules
{
    public static Monotonicity Infer(Gate gate)
    {
        var x = gate.Operands;
        return gate.Kind switch
        {
            GateKind.Constant => Monotonicity.None,
            GateKind.Component => Monotonicity.Increasing,
            GateKind.Sum or GateKind.Min or GateKind.Max or GateKind.AtLeast or GateKind.MaxFlow or GateKind.Floor => Together(x),
            GateKind.Less or GateKind.LessOrEqual => Reversed(x[0].Monotonicity) | x[1].Monotonicity,
            GateKind.Equal when x[1].IsConstant && x[0].Bounds?.High == x[1].Value => x[0].Monotonicity,
            GateKind.Equal when x[1].IsConstant && x[0].Bounds?.Low == x[1].Value => Reversed(x[0].Monotonicity),
            GateKind.Product when Array.TrueForAll(x, factor => factor.IsConstant || factor.Bounds?.Low.Sign >= 0) =>
                x.Count(factor => factor.Value.Sign < 0) % 2 == 0 ? Together(x) : Reversed(Together(x)),
            GateKind.If when x[1].Bounds?.Low >= x[2].Bounds?.High => Together(x),
            GateKind.If when x[1].Bounds?.High <= x[2].Bounds?.Low => Reversed(x[0].Monotonicity) | x[1].Monotonicity | x[2].Monotonicity,
            GateKind.Power when x[0].Bounds?.Low.Sign >= 0 && x[1].IsConstant && x[1].Value.Sign > 0 => x[0].Monotonicity,
            _ => Monotonicity.Mixed,
        };
    }

    private static Monotonicity Together(Gate[] operands)
    {
        var trend = Monotonicity.None;
        foreach (var operand in operands)
        {
            trend |= operand.Monotonicity;
        }

        return trend;
    }

    private static Monotonicity Reversed(Monotonicity trend) => trend is Monotonicity.Increasing or Monotonicity.Decreasing ? trend ^ Monotonicity.Mixed : trend;
}
