namespace ReliabilityDsl.Engine.Circuits;

/// <summary>What raising a physical value may do to a gate, as far as its form shows. A constant does neither.</summary>
[Flags]
internal enum Trend
{
    None = 0,
    Rising = 1,
    Falling = 2,
    Mixed = Rising | Falling,
}

/// <summary>A gate's trend from those of its operands, and their bounds. Where no rule applies it is mixed.</summary>
internal static class Trends
{
    public static Trend Of(Gate gate)
    {
        var x = gate.Operands;
        return gate.Kind switch
        {
            GateKind.Constant => Trend.None,
            GateKind.Component => Trend.Rising,
            GateKind.Sum or GateKind.Min or GateKind.Max or GateKind.AtLeast or GateKind.MaxFlow or GateKind.Floor => Together(x),
            GateKind.Less or GateKind.LessOrEqual => Reversed(x[0].Trend) | x[1].Trend,
            GateKind.Equal when x[1].IsConstant && x[0].Bounds?.High == x[1].Value => x[0].Trend,
            GateKind.Equal when x[1].IsConstant && x[0].Bounds?.Low == x[1].Value => Reversed(x[0].Trend),
            GateKind.Product when Array.TrueForAll(x, factor => factor.IsConstant || factor.Bounds?.Low.Sign >= 0) =>
                x.Count(factor => factor.Value.Sign < 0) % 2 == 0 ? Together(x) : Reversed(Together(x)),
            GateKind.If when x[1].Bounds?.Low >= x[2].Bounds?.High => Together(x),
            GateKind.If when x[1].Bounds?.High <= x[2].Bounds?.Low => Reversed(x[0].Trend) | x[1].Trend | x[2].Trend,
            GateKind.Power when x[0].Bounds?.Low.Sign >= 0 && x[1].IsConstant && x[1].Value.Sign > 0 => x[0].Trend,
            _ => Trend.Mixed,
        };
    }

    private static Trend Together(Gate[] operands)
    {
        var trend = Trend.None;
        foreach (var operand in operands)
        {
            trend |= operand.Trend;
        }

        return trend;
    }

    private static Trend Reversed(Trend trend) => trend is Trend.Rising or Trend.Falling ? trend ^ Trend.Mixed : trend;
}
