using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Simulation.Evaluation;

/// <summary>For each gate a unit of which all its values are small whole multiples, so that integer arithmetic on them is exact.</summary>
internal sealed class FixedPointScales
{
    // Such a count, and a half beside it, is exact in a double too.
    private static readonly Rational MostUnits = 1L << 51;

    private readonly Rational?[] units;
    private readonly bool[] whole;

    public FixedPointScales(List<Gate> gates, int count)
    {
        (units, whole) = (new Rational?[count], new bool[count]);
        foreach (var gate in gates)
        {
            var natural = gate.Operands.Length > 0 && Array.TrueForAll(gate.Operands, x => ScaleOf(x) is not null) ? Natural(gate) : null;
            whole[gate.Id] = Fits(gate, natural);
            var grain = gate.IsBoolean ? Rational.One : gate.Bounds?.Granularity;
            units[gate.Id] = whole[gate.Id] ? natural : Fits(gate, grain) ? grain : null;
        }
    }

    public static long ToFixedPoint(Rational value, Rational unit) =>
        (value / unit).TryGetInt64(out var count) ? count : throw new InvalidOperationException($"{value} is no multiple of {unit}.");

    public Rational? ScaleOf(Gate gate) => units[gate.Id];

    /// <summary>Whether the gate can be worked out in whole numbers from those of its operands.</summary>
    public bool IsIntegerGate(Gate gate) => whole[gate.Id];

    /// <summary>What brings each operand of a whole gate to the unit in which they are added or compared.</summary>
    public long[] OperandFactors(Gate gate)
    {
        var common = Common(Aligned(gate));
        return [.. gate.Operands.Select((x, slot) =>
            slot < gate.Operands.Length - Aligned(gate).Length || IsZero(x) ? 1 : ToFixedPoint(ScaleOf(x)!.Value, common))];
    }

    private static bool IsZero(Gate gate) => gate.IsConstant && gate.Value.IsZero;

    private static bool Fits(Gate gate, Rational? unit) => unit is { IsZero: false } size && gate.Bounds is { } bounds
        && Rational.Max(bounds.High.Abs(), bounds.Low.Abs()) <= MostUnits * size;

    private static ReadOnlySpan<Gate> Aligned(Gate gate) => gate.Kind switch
    {
        GateKind.If => gate.Operands.AsSpan(1),
        GateKind.Product or GateKind.Power or GateKind.Floor => [],
        _ => gate.Operands,
    };

    private Rational Common(ReadOnlySpan<Gate> operands)
    {
        var common = Rational.Zero;
        foreach (var operand in operands)
        {
            var unit = ScaleOf(operand)!.Value;
            common = IsZero(operand) || unit == common || common.BitLength > 1024 ? common : Rational.Gcd(common, unit);
        }

        return common.IsZero ? Rational.One : common;
    }

    private Rational? Natural(Gate gate)
    {
        var (x, common) = (gate.Operands, Common(Aligned(gate)));
        if (gate.Bounds is null || common.BitLength > 1024)
        {
            return null;
        }

        foreach (var operand in Aligned(gate))
        {
            if (!Fits(operand, common))
            {
                return null;
            }
        }

        var first = ScaleOf(x[0])!.Value;
        return gate.Kind switch
        {
            GateKind.Divide or GateKind.Call => null,
            GateKind.Less or GateKind.LessOrEqual or GateKind.Equal => Rational.One,
            GateKind.Product => x.Aggregate(Rational.One, (product, factor) => product * ScaleOf(factor)!.Value),
            GateKind.Power => x[1].IsConstant && x[1].Value.TryGetInt64(out var n) && n is > 0 and < 64 ? first.Pow(n) : (Rational?)null,
            GateKind.Floor => first.BitLength < 51 && Fits(x[0], new Rational(1, first.Denominator)) ? Rational.One : (Rational?)null,
            _ => common,
        };
    }
}
