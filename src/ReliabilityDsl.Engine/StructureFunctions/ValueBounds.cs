namespace ReliabilityDsl.Engine.StructureFunctions;

/// <summary>Bounds on the values of a gate, computed by interval arithmetic.</summary>
/// <param name="Low">A lower bound. The gate need not attain it.</param>
/// <param name="High">An upper bound. The gate need not attain it.</param>
/// <param name="Granularity">A number of which every value is an integer multiple, or null if none is known.</param>
internal sealed record ValueBounds(Rational Low, Rational High, Rational? Granularity)
{
    /// <summary>Bounds only enable optimisations, so they are dropped long before their arithmetic is slow.</summary>
    public const int MaxBits = 512;

    public static ValueBounds Boolean { get; } = new(0, 1, 1);

    public bool IsBoolean { get; } = Low.Sign >= 0 && High <= 1 && Granularity is { IsInteger: true };

    public bool IsSingleValue => Low == High;

    public bool ContainsZero => Low.Sign <= 0 && High.Sign >= 0;

    private Rational Magnitude => Rational.Max(Low.Abs(), High.Abs());

    private bool HasTooManyBits =>
        Math.Max(Math.Max(Low.BitLength, High.BitLength), Granularity?.BitLength ?? 0) > MaxBits;

    public static ValueBounds From(Rational value) => new(value, value, value.Abs());

    /// <summary>Returns the bounds of a set of values, which must be in ascending order.</summary>
    public static ValueBounds From(Rational[] values) =>
        values is [{ IsZero: true }, var one] && one == 1
            ? Boolean
            : new(values[0], values[^1], values.Aggregate(Rational.Zero, Rational.Gcd));

    /// <summary>Returns the bounds of a gate from the bounds that its operands have. Null means unknown.</summary>
    public static ValueBounds? From(Gate gate)
    {
        // A gate that selects among operands with the same bounds has those bounds too.
        var hasSameBounds = gate.Kind is GateKind.Min or GateKind.Max or GateKind.AtLeast;
        for (var i = 1; hasSameBounds && i < gate.Operands.Length; i++)
        {
            hasSameBounds = gate.Operands[i].Bounds == gate.Operands[0].Bounds;
        }

        return hasSameBounds ? gate.Operands[0].Bounds : From(gate, Array.ConvertAll(gate.Operands, x => x.Bounds));
    }

    /// <summary>Returns the bounds of a gate if its operands have these bounds. Null means unknown.</summary>
    public static ValueBounds? From(Gate gate, ValueBounds?[] operands)
    {
        if (gate.Kind is GateKind.Less or GateKind.LessOrEqual or GateKind.Equal)
        {
            return operands is [{ } left, { } right] ? Compare(gate.Kind, left, right) : Boolean;
        }

        if (gate.Kind == GateKind.Connected)
        {
            var lowest = gate.Evaluate(Array.ConvertAll(operands, link => link?.Low ?? 0));
            var highest = gate.Evaluate(Array.ConvertAll(operands, link => link?.High ?? 1));
            return lowest == highest ? From(lowest) : Boolean;
        }

        if (gate.Kind == GateKind.If && operands[0] is { IsSingleValue: true } condition)
        {
            return operands[condition.Low.IsZero ? 2 : 1];
        }

        if (gate.Kind == GateKind.Call || Array.IndexOf(operands, null) >= 0)
        {
            return null;
        }

        var bounds = FromKnownOperands(gate, operands!);
        if (bounds is null || bounds.HasTooManyBits)
        {
            return null;
        }

        // The shared instance lets later gates recognise Boolean operands by reference.
        return bounds == Boolean ? Boolean : bounds;
    }

    private static ValueBounds? FromKnownOperands(Gate gate, ValueBounds[] x) => gate.Kind switch
    {
        GateKind.Min or GateKind.Max or GateKind.AtLeast
            when Array.TrueForAll(x, operand => ReferenceEquals(operand, Boolean)) => Boolean,
        GateKind.Sum or GateKind.Min or GateKind.Max or GateKind.AtLeast => new(
            gate.Evaluate(Array.ConvertAll(x, operand => operand.Low)),
            gate.Evaluate(Array.ConvertAll(x, operand => operand.High)),
            CommonGranularity(x)),
        GateKind.MaxFlow => new(0, FlowUpperBound(gate.Graph!, x), CommonGranularity(x)),
        GateKind.Product => x.Aggregate<ValueBounds, ValueBounds?>(From(Rational.One), Multiply),
        GateKind.If =>
            new(Rational.Min(x[1].Low, x[2].Low), Rational.Max(x[1].High, x[2].High), CommonGranularity(x.AsSpan(1))),
        GateKind.Divide => Multiply(x[0], x[1].Reciprocal()),
        GateKind.Mod => new(Rational.Min(x[1].Low, 0), Rational.Max(x[1].High, 0), CommonGranularity(x)),
        GateKind.Power => Power(x[0], x[1]),
        GateKind.Abs => x[0].Abs(),
        GateKind.Floor => new(x[0].Low.Floor(), x[0].High.Floor(), 1),
        _ => throw new ArgumentOutOfRangeException(nameof(gate)),
    };

    private static ValueBounds Compare(GateKind kind, ValueBounds a, ValueBounds b)
    {
        var (isAlwaysTrue, isAlwaysFalse) = kind switch
        {
            GateKind.Less => (a.High < b.Low, a.Low >= b.High),
            GateKind.LessOrEqual => (a.High <= b.Low, a.Low > b.High),
            _ => (a.IsSingleValue && b.IsSingleValue && a.Low == b.Low, a.High < b.Low || b.High < a.Low),
        };
        if (isAlwaysTrue)
        {
            return From(Rational.One);
        }

        return isAlwaysFalse ? From(Rational.Zero) : Boolean;
    }

    private static Rational? CommonGranularity(ReadOnlySpan<ValueBounds> operands)
    {
        var common = Rational.Zero;
        foreach (var operand in operands)
        {
            if (operand.Granularity is not { } granularity || common.BitLength > MaxBits)
            {
                return null;
            }

            common = common == granularity ? common : Rational.Gcd(common, granularity);
        }

        return common;
    }

    // The flow cannot exceed the cut around the source, or the cut around the sink.
    private static Rational FlowUpperBound(FlowGraph graph, ValueBounds[] links)
    {
        Rational Capacity(Func<Arc, bool> isInCut) =>
            Phi.Sum([.. graph.Arcs.Where(isInCut).Select(arc => Rational.Max(links[arc.Link].High, 0))]);

        return Rational.Min(Capacity(arc => arc.From == FlowGraph.Source), Capacity(arc => arc.To == FlowGraph.Sink));
    }

    private static ValueBounds? Multiply(ValueBounds? a, ValueBounds? b)
    {
        if (a is null || b is null || a.HasTooManyBits || b.HasTooManyBits)
        {
            return null;
        }

        Rational[] corners = [a.Low * b.Low, a.Low * b.High, a.High * b.Low, a.High * b.High];
        return new(Phi.Min(corners), Phi.Max(corners), a.Granularity * b.Granularity);
    }

    private static ValueBounds? Power(ValueBounds @base, ValueBounds exponent)
    {
        if (!exponent.IsSingleValue || !exponent.Low.TryGetInt64(out var n) || Math.Abs(n) > MaxBits)
        {
            return null;
        }

        var factor = n < 0 ? @base.Reciprocal() : @base;
        factor = n % 2 == 0 ? factor?.Abs() : factor;
        return Enumerable.Repeat(factor, (int)Math.Abs(n))
            .Aggregate<ValueBounds?, ValueBounds?>(From(Rational.One), Multiply);
    }

    private ValueBounds Abs() => new(ContainsZero ? 0 : Rational.Min(Low.Abs(), High.Abs()), Magnitude, Granularity);

    private ValueBounds? Reciprocal()
    {
        if (!ContainsZero)
        {
            return new(1 / High, 1 / Low, IsSingleValue ? 1 / Magnitude : null);
        }

        if (Granularity is not { IsZero: false } granularity)
        {
            return null;
        }

        // The magnitude of a nonzero divisor is at least the granularity.
        return new(Low.Sign < 0 ? -1 / granularity : 0, High.Sign > 0 ? 1 / granularity : 0, null);
    }
}
