using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Evaluation;

/// <summary>
/// The fixed-point scale of each gate: a number of which all values of the gate are small integer multiples. Integer
/// arithmetic on these multiples is exact. Some gates have no scale.
/// </summary>
internal sealed class FixedPointScales
{
    // A double has 53 bits, so it holds a multiple of this size exactly, also with one half added.
    private const int MaxMultipleBits = 51;

    // The search for a common scale stops at this size, so that it stays cheap.
    private const int MaxScaleBits = 1024;

    // Any higher power of a multiple above 1 would overflow a long.
    private const int MaxExponent = 63;

    private static readonly Rational MaxMultiple = 1L << MaxMultipleBits;

    private readonly Rational?[] scales;
    private readonly bool[] isIntegerGate;

    /// <param name="gates">The gates, in topological order.</param>
    /// <param name="gateCount">One more than the highest gate id.</param>
    public FixedPointScales(List<Gate> gates, int gateCount)
    {
        scales = new Rational?[gateCount];
        isIntegerGate = new bool[gateCount];
        foreach (var gate in gates)
        {
            var operandsHaveScales = gate.Operands.Length > 0 && Array.TrueForAll(gate.Operands, HasScale);
            var fromOperands = operandsHaveScales ? ScaleFromOperands(gate) : null;
            var granularity = gate.IsBoolean ? Rational.One : gate.Bounds?.Granularity;
            if (Fits(gate, fromOperands))
            {
                isIntegerGate[gate.Id] = true;
                scales[gate.Id] = fromOperands;
            }
            else if (Fits(gate, granularity))
            {
                scales[gate.Id] = granularity;
            }
        }
    }

    public static long ToFixedPoint(Rational value, Rational scale) => (value / scale).TryGetInt64(out var multiple)
        ? multiple
        : throw new InvalidOperationException($"{value} is not a multiple of {scale}.");

    public Rational? ScaleOf(Gate gate) => scales[gate.Id];

    public bool HasScale(Gate gate) => scales[gate.Id] is not null;

    /// <summary>Whether the gate can be computed in integers from the fixed-point values of its operands.</summary>
    public bool IsIntegerGate(Gate gate) => isIntegerGate[gate.Id];

    /// <summary>Returns the factors that convert the operands of an integer gate to their common scale.</summary>
    public long[] OperandFactors(Gate gate)
    {
        var aligned = AlignedOperands(gate);
        var common = CommonScale(aligned);
        var firstAligned = gate.Operands.Length - aligned.Length;
        return [.. gate.Operands.Select((operand, index) =>
            index < firstAligned || IsZero(operand) ? 1 : ToFixedPoint(ScaleOf(operand)!.Value, common))];
    }

    private static bool IsZero(Gate gate) => gate.IsConstant && gate.Value.IsZero;

    private static bool Fits(Gate gate, Rational? scale) =>
        scale is { IsZero: false } size
        && gate.Bounds is { } bounds
        && Rational.Max(bounds.High.Abs(), bounds.Low.Abs()) <= MaxMultiple * size;

    /// <summary>Returns the operands that the gate adds, compares or selects. They need a common scale.</summary>
    private static ReadOnlySpan<Gate> AlignedOperands(Gate gate) => gate.Kind switch
    {
        GateKind.If => gate.Operands.AsSpan(1),
        GateKind.Product or GateKind.Power or GateKind.Floor or GateKind.Connected => [],
        _ => gate.Operands,
    };

    private Rational CommonScale(ReadOnlySpan<Gate> operands)
    {
        var common = Rational.Zero;
        foreach (var operand in operands)
        {
            var scale = ScaleOf(operand)!.Value;
            if (!IsZero(operand) && scale != common && common.BitLength <= MaxScaleBits)
            {
                common = Rational.Gcd(common, scale);
            }
        }

        return common.IsZero ? Rational.One : common;
    }

    /// <summary>Returns the scale of the result of integer arithmetic on the operands, if there is one.</summary>
    private Rational? ScaleFromOperands(Gate gate)
    {
        var common = CommonScale(AlignedOperands(gate));
        if (gate.Bounds is null || common.BitLength > MaxScaleBits)
        {
            return null;
        }

        foreach (var operand in AlignedOperands(gate))
        {
            if (!Fits(operand, common))
            {
                return null;
            }
        }

        var operands = gate.Operands;
        var first = ScaleOf(operands[0])!.Value;
        switch (gate.Kind)
        {
            case GateKind.Less or GateKind.LessOrEqual or GateKind.Equal or GateKind.Connected:
                return Rational.One;
            case GateKind.Product:
                return operands.Aggregate(Rational.One, (product, factor) => product * ScaleOf(factor)!.Value);
            case GateKind.Power
                when operands[1].IsConstant && operands[1].Value.TryGetInt64(out var n) && n is > 0 and <= MaxExponent:
                return first.Pow(n);
            case GateKind.Floor
                when first.BitLength < MaxMultipleBits && Fits(operands[0], new Rational(1, first.Denominator)):
                return Rational.One;
            case GateKind.Divide or GateKind.Call or GateKind.Power or GateKind.Floor:
                return null;
            default:
                return common;
        }
    }
}
