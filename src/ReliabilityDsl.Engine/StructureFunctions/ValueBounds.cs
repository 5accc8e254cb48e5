namespace ReliabilityDsl.Engine.StructureFunctions;

/// <summary>
/// What is sure of a gate's values: each lies from <paramref name="Low"/> to <paramref name="High"/>, which need not be attained,
/// and is a whole multiple of <paramref name="Granularity"/> if that is known.
/// </summary>
internal sealed record ValueBounds(Rational Low, Rational High, Rational? Granularity)
{
    // Bounds are only an aid, so they are given up long before their numbers get slow.
    private const int MostBits = 512;

    public static ValueBounds Boolean { get; } = new(0, 1, 1);

    public bool IsBoolean { get; } = Low.Sign >= 0 && High <= 1 && Granularity is { IsInteger: true };

    public bool IsSingleValue => Low == High;

    public bool ContainsZero => Low.Sign <= 0 && High.Sign >= 0;

    private Rational Magnitude => Rational.Max(Low.Abs(), High.Abs());

    private bool IsUnwieldy => Math.Max(Math.Max(Low.BitLength, High.BitLength), Granularity?.BitLength ?? 0) > MostBits;

    public static ValueBounds From(Rational value) => new(value, value, value.Abs());

    /// <param name="values">Rising.</param>
    public static ValueBounds From(Rational[] values) =>
        values is [{ IsZero: true }, var one] && one == 1
            ? Boolean
            : new(values[0], values[^1], values.Aggregate(Rational.Zero, Rational.Gcd));

    /// <summary>Interval arithmetic: the bounds of the gate, given those of its operands.</summary>
    public static ValueBounds? From(Gate gate, ValueBounds?[] operands)
    {
        if (gate.Kind is GateKind.Less or GateKind.LessOrEqual or GateKind.Equal)
        {
            return operands is [{ } left, { } right] ? Compare(gate.Kind, left, right) : Boolean;
        }

        if (gate.Kind == GateKind.If && operands[0] is { IsSingleValue: true } condition)
        {
            return operands[condition.Low.IsZero ? 2 : 1];
        }

        if (gate.Kind == GateKind.Call || Array.IndexOf(operands, null) >= 0)
        {
            return null;
        }

        ValueBounds[] x = operands!;
        var bounds = gate.Kind switch
        {
            GateKind.Min or GateKind.Max or GateKind.AtLeast when Array.TrueForAll(x, b => ReferenceEquals(b, Boolean)) => Boolean,
            GateKind.Sum or GateKind.Min or GateKind.Max or GateKind.AtLeast =>
                new(gate.Evaluate(Array.ConvertAll(x, b => b.Low)), gate.Evaluate(Array.ConvertAll(x, b => b.High)), CommonGrain(x)),
            GateKind.MaxFlow => new(0, CapacityOfTheEnds(gate.Graph!, x), CommonGrain(x)),
            GateKind.Product => x.Aggregate<ValueBounds, ValueBounds?>(From(Rational.One), Multiply),
            GateKind.If => new(Rational.Min(x[1].Low, x[2].Low), Rational.Max(x[1].High, x[2].High), CommonGrain(x.AsSpan(1))),
            GateKind.Divide => Multiply(x[0], x[1].Reciprocal()),
            GateKind.Mod => new(Rational.Min(x[1].Low, 0), Rational.Max(x[1].High, 0), CommonGrain(x)),
            GateKind.Power => Power(x[0], x[1]),
            GateKind.Abs => x[0].Absolute(),
            _ => new(x[0].Low.Floor(), x[0].High.Floor(), 1),
        };
        return bounds is null || bounds.IsUnwieldy ? null : bounds == Boolean ? Boolean : bounds;
    }

    private static ValueBounds Compare(GateKind kind, ValueBounds a, ValueBounds b)
    {
        var (always, never) = kind switch
        {
            GateKind.Less => (a.High < b.Low, a.Low >= b.High),
            GateKind.LessOrEqual => (a.High <= b.Low, a.Low > b.High),
            _ => (a.IsSingleValue && b.IsSingleValue && a.Low == b.Low, a.High < b.Low || b.High < a.Low),
        };
        return always ? From(Rational.One) : never ? From(Rational.Zero) : Boolean;
    }

    private static Rational? CommonGrain(ReadOnlySpan<ValueBounds> operands)
    {
        var common = Rational.Zero;
        foreach (var operand in operands)
        {
            if (operand.Granularity is not { } grain || common.BitLength > MostBits)
            {
                return null;
            }

            common = common == grain ? common : Rational.Gcd(common, grain);
        }

        return common;
    }

    private static Rational CapacityOfTheEnds(FlowGraph graph, ValueBounds[] links)
    {
        Rational Total(Func<Arc, bool> cut) => Phi.Sum([.. graph.Arcs.Where(cut).Select(arc => Rational.Max(links[arc.Link].High, 0))]);
        return Rational.Min(Total(arc => arc.From == FlowGraph.Source), Total(arc => arc.To == FlowGraph.Sink));
    }

    private static ValueBounds? Multiply(ValueBounds? a, ValueBounds? b)
    {
        if (a is null || b is null || a.IsUnwieldy || b.IsUnwieldy)
        {
            return null;
        }

        Rational[] corners = [a.Low * b.Low, a.Low * b.High, a.High * b.Low, a.High * b.High];
        return new(Phi.Min(corners), Phi.Max(corners), a.Granularity * b.Granularity);
    }

    private static ValueBounds? Power(ValueBounds basis, ValueBounds exponent)
    {
        if (!exponent.IsSingleValue || !exponent.Low.TryGetInt64(out var n) || Math.Abs(n) > MostBits)
        {
            return null;
        }

        var factor = n < 0 ? basis.Reciprocal() : basis;
        factor = n % 2 == 0 ? factor?.Absolute() : factor;
        return Enumerable.Repeat(factor, (int)Math.Abs(n)).Aggregate<ValueBounds?, ValueBounds?>(From(Rational.One), Multiply);
    }

    private ValueBounds Absolute() => new(ContainsZero ? 0 : Rational.Min(Low.Abs(), High.Abs()), Magnitude, Granularity);

    // A divisor that is not zero is at least one grain away from it.
    private ValueBounds? Reciprocal()
    {
        if (!ContainsZero)
        {
            return new(1 / High, 1 / Low, IsSingleValue ? 1 / Magnitude : null);
        }

        return Granularity is { IsZero: false } grain ? new(Low.Sign < 0 ? -1 / grain : 0, High.Sign > 0 ? 1 / grain : 0, null) : null;
    }
}
