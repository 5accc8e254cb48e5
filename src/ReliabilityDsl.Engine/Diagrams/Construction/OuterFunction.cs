using System.Numerics;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>
/// The function of one argument that is applied to a sum or a maximum flow, such as <c>min(total, 40)</c> or
/// <c>flow ≥ 3</c>. Where it is constant, frontier construction need not distinguish the totals.
/// </summary>
internal sealed class OuterFunction
{
    // The inner gate comes first, and the others follow in topological order.
    private readonly Gate[] gates;
    private readonly int[][] operandIndices;

    /// <param name="inner">The sum or flow.</param>
    /// <param name="outer">A gate that depends only on the inner gate, or that gate itself for the identity.</param>
    public OuterFunction(Gate inner, Gate outer)
    {
        var found = new HashSet<Gate> { inner };
        var pending = new Stack<Gate>([outer]);
        while (pending.TryPop(out var gate))
        {
            if (found.Add(gate))
            {
                Array.ForEach(gate.Operands, pending.Push);
            }
        }

        gates = [.. found.OrderBy(gate => gate == inner ? -1 : gate.Id)];
        var indices = gates.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        operandIndices = Array.ConvertAll(
            gates, gate => gate == inner ? [] : Array.ConvertAll(gate.Operands, operand => indices[operand]));
    }

    private bool IsIdentity => gates.Length == 1;

    /// <summary>Finds the longest intervals from the two ends of a range on which a function is constant.</summary>
    public static (BigInteger Floor, BigInteger Ceiling) FindSaturationPoints(
        BigInteger low, BigInteger high, Func<BigInteger, BigInteger, bool> isConstantOn) => (
        low + FindLargestWidth(high - low, width => isConstantOn(low, low + width)),
        high - FindLargestWidth(high - low, width => isConstantOn(high - width, high)));

    public Rational Evaluate(Rational total) =>
        IsIdentity ? total : Propagate(total, (gate, operands) => gate.Evaluate(operands));

    /// <summary>
    /// Finds where interval arithmetic proves that the function saturates: it is constant from <paramref name="low"/>
    /// to the floor, and from the ceiling to <paramref name="high"/>. All four are in multiples of the granularity.
    /// </summary>
    public (BigInteger Floor, BigInteger Ceiling) FindSaturationPoints(
        BigInteger low, BigInteger high, Rational granularity)
    {
        Rational ValueOf(BigInteger total) => Rational.FromInteger(total) * granularity;

        return IsIdentity
            ? (low, high)
            : FindSaturationPoints(low, high, (from, to) => IsConstantOn(ValueOf(from), ValueOf(to), granularity));
    }

    /// <summary>Whether interval arithmetic proves it constant on the multiples of a granularity in a range.</summary>
    public bool IsConstantOn(Rational from, Rational to, Rational granularity)
    {
        var image = Propagate<ValueBounds?>(
            new ValueBounds(from, to, granularity),
            (gate, operands) => gate.IsConstant ? gate.Bounds : ValueBounds.From(gate, operands));
        return image is { IsSingleValue: true };
    }

    // Binary search. The width 0 is always valid.
    private static BigInteger FindLargestWidth(BigInteger maxWidth, Func<BigInteger, bool> isValid)
    {
        var validWidth = BigInteger.Zero;
        while (validWidth < maxWidth)
        {
            var width = maxWidth - (maxWidth - validWidth) / 2;
            if (isValid(width))
            {
                validWidth = width;
            }
            else
            {
                maxWidth = width - 1;
            }
        }

        return validWidth;
    }

    private T Propagate<T>(T argument, Func<Gate, T[], T> evaluateGate)
    {
        var values = new T[gates.Length];
        values[0] = argument;
        for (var i = 1; i < gates.Length; i++)
        {
            values[i] = evaluateGate(gates[i], Array.ConvertAll(operandIndices[i], operand => values[operand]));
        }

        return values[^1];
    }
}
