using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>
/// Expresses the operations of gates in terms of <see cref="MddApply"/>. The methods that return a handle return
/// <see cref="MddManager.NoHandle"/> if the steps run out.
/// </summary>
internal sealed class GateOperations(MddManager manager, MddApply apply)
{
    // A binary gate uses its GateKind as the id of its operation. The other ids follow the last GateKind.
    private const int FillId = (int)GateKind.Call + 1;
    private const int MarkId = FillId + 1;
    private const int FirstMapId = MarkId + 1;

    // A terminal without a value. It marks where the condition of an if-then-else is false.
    private const int NotTaken = int.MinValue;

    public ApplyOperation Binary(GateKind kind) => new(
        (int)kind,
        (a, b) => manager.GetTerminal(Gate.Evaluate(kind, manager.TerminalValue(a), manager.TerminalValue(b))));

    /// <summary>
    /// Returns the operation for Min, Max, Sum or Product. For Max, the lower bound of the operands is the identity and
    /// their upper bound is absorbing. For Min it is the reverse.
    /// </summary>
    public ApplyOperation Commutative(GateKind kind, Gate[] operands)
    {
        var bounds = operands.Select(operand => operand.Bounds).Aggregate(Hull);
        var low = bounds is null ? MddManager.NoHandle : manager.GetTerminal(bounds.Low);
        var high = bounds is null ? MddManager.NoHandle : manager.GetTerminal(bounds.High);
        var (absorbing, identity) = kind switch
        {
            GateKind.Min => (low, high),
            GateKind.Max => (high, low),
            GateKind.Product => (manager.GetTerminal(0), manager.GetTerminal(1)),
            _ => (MddManager.NoHandle, manager.GetTerminal(0)),
        };
        return Binary(kind) with
        {
            IsCommutative = true,
            IsIdempotent = kind is GateKind.Min or GateKind.Max,
            Absorbing = absorbing,
            Identity = identity,
        };
    }

    /// <summary>
    /// Builds a k-out-of-n gate by dynamic programming. When an operand x is added, the k-th largest value becomes
    /// max(the k-th largest so far, min(x, the (k − 1)-th largest so far)).
    /// </summary>
    public int AtLeast(Gate gate, int[] operands)
    {
        var min = Commutative(GateKind.Min, gate.Operands);
        var max = Commutative(GateKind.Max, gate.Operands);
        var kthLargest = new int[gate.Index + 1];
        var count = 0;
        foreach (var operand in operands.OrderByDescending(manager.Layer))
        {
            count++;
            var lowestNeeded = Math.Max(1, gate.Index - (operands.Length - count));
            for (var k = Math.Min(count, gate.Index); k >= lowestNeeded; k--)
            {
                var withOperand = k == 1 ? operand : apply.Apply(min, operand, kthLargest[k - 1]);
                kthLargest[k] = k == count ? withOperand : apply.Apply(max, withOperand, kthLargest[k]);
            }
        }

        return kthLargest[gate.Index];
    }

    /// <summary>Builds if-then-else (ITE) from three binary operations.</summary>
    public int IfThenElse(int condition, int then, int otherwise)
    {
        var one = manager.GetTerminal(1);
        var mark = new ApplyOperation(MarkId, (value, _) => value == one ? value : NotTaken);
        var mask = new ApplyOperation((int)GateKind.If, (value, _) => value) { Absorbing = NotTaken, Identity = one };
        var fill = new ApplyOperation(FillId, (value, _) => value) { Identity = NotTaken };

        var oneOrNotTaken = apply.Apply(mark, condition, one);
        var thenOrNotTaken = apply.Apply(mask, oneOrNotTaken, then);
        return apply.Apply(fill, thenOrNotTaken, otherwise);
    }

    /// <summary>Applies a function to the terminals of an MDD. The gate identifies it in the compute table.</summary>
    public int MapTerminals(Gate gate, int operand, Func<Rational, Rational> function)
    {
        var map = new ApplyOperation(
            FirstMapId + gate.Id, (terminal, _) => manager.GetTerminal(function(manager.TerminalValue(terminal))));
        return apply.Apply(map, operand, manager.GetTerminal(0));
    }

    private static ValueBounds? Hull(ValueBounds? a, ValueBounds? b)
    {
        if (a is null || b is null)
        {
            return null;
        }

        return ReferenceEquals(a, b) ? a : new(Rational.Min(a.Low, b.Low), Rational.Max(a.High, b.High), null);
    }
}
