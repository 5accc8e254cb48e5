using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>
/// The function of one value that follows a sum or a flow, such as <c>min(total, 40)</c> or <c>flow ≥ 3</c>.
/// Where it is constant, a sweep need not tell the totals apart.
/// </summary>
internal sealed class OuterFunction
{
    // The head comes first, and each gate after its operands.
    private readonly Gate[] gates;
    private readonly int[][] operands;

    /// <param name="head">The sum or flow.</param>
    /// <param name="result">A gate that depends on nothing but the head; the head itself for no tail.</param>
    public OuterFunction(Gate head, Gate result)
    {
        var (found, pending) = (new HashSet<Gate> { head }, new Stack<Gate>([result]));
        while (pending.TryPop(out var gate))
        {
            if (found.Add(gate))
            {
                Array.ForEach(gate.Operands, pending.Push);
            }
        }

        gates = [.. found.OrderBy(gate => gate == head ? -1 : gate.Id)];
        var place = gates.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        operands = Array.ConvertAll(gates, gate => gate == head ? [] : Array.ConvertAll(gate.Operands, operand => place[operand]));
    }

    public Rational Evaluate(Rational total) => Evaluate(total, (gate, x) => gate.Evaluate(x));

    /// <summary>
    /// Of the totals from low × grain to high × grain: the highest multiple up to which the tail is surely as at the lowest,
    /// and the lowest from which it is surely as at the highest.
    /// </summary>
    public (Int128 Floor, Int128 Ceiling) FindSaturationPoints(Int128 low, Int128 high, Rational grain)
    {
        bool IsFlat(Int128 from, Int128 to) => Evaluate<ValueBounds?>(
            new ValueBounds(Rational.FromInteger(from) * grain, Rational.FromInteger(to) * grain, grain),
            (gate, x) => gate.IsConstant ? gate.Bounds : ValueBounds.From(gate, x)) is { IsSingleValue: true };

        Int128 Widest(Func<Int128, bool> isFlat)
        {
            var (sure, most) = (Int128.Zero, gates.Length == 1 ? 0 : high - low);
            while (sure < most)
            {
                var width = most - (most - sure) / 2;
                (sure, most) = isFlat(width) ? (width, most) : (sure, width - 1);
            }

            return sure;
        }

        return (low + Widest(width => IsFlat(low, low + width)), high - Widest(width => IsFlat(high - width, high)));
    }

    private T Evaluate<T>(T head, Func<Gate, T[], T> apply)
    {
        var values = new T[gates.Length];
        values[0] = head;
        for (var i = 1; i < gates.Length; i++)
        {
            values[i] = apply(gates[i], Array.ConvertAll(operands[i], operand => values[operand]));
        }

        return values[^1];
    }
}
