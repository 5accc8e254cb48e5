namespace ReliabilityDsl.Engine.Simulation.EventKernel;

/// <summary>
/// The value of an operator with any number of operands. It is updated when one operand changes, without reading the
/// others. All operands start at 0.
/// </summary>
internal abstract class OperandSummary
{
    public abstract Rational Value { get; }

    /// <summary>Returns the summary for an expression, or null if its operator needs none.</summary>
    public static OperandSummary? TryCreate(StateExpression expression)
    {
        var count = expression.Operands.Length;
        return expression switch
        {
            StateExpression.Operation { Operator: StateOperator.Sum } => new Sum(),
            StateExpression.Operation { Operator: StateOperator.Product } => new Product(count),
            StateExpression.Operation { Operator: StateOperator.And } => new AtLeast(count),
            StateExpression.Operation { Operator: StateOperator.Or } => new AtLeast(1),
            StateExpression.Operation { Operator: StateOperator.KthLargest, K: var k } => new KthLargest(k, count),
            _ => null,
        };
    }

    /// <summary>Notes that one operand has changed.</summary>
    public abstract void Replace(Rational before, Rational after);

    private sealed class Sum : OperandSummary
    {
        private Rational sum;

        public override Rational Value => sum;

        public override void Replace(Rational before, Rational after) => sum += after - before;
    }

    private sealed class Product(int count) : OperandSummary
    {
        private Rational productOfNonZero = Rational.One;
        private int zeros = count;

        public override Rational Value => zeros > 0 ? Rational.Zero : productOfNonZero;

        public override void Replace(Rational before, Rational after)
        {
            zeros += (after.IsZero ? 1 : 0) - (before.IsZero ? 1 : 0);
            productOfNonZero = before.IsZero ? productOfNonZero : productOfNonZero / before;
            productOfNonZero = after.IsZero ? productOfNonZero : productOfNonZero * after;
        }
    }

    private sealed class AtLeast(int needed) : OperandSummary
    {
        private int nonZero;

        public override Rational Value => nonZero >= needed ? Rational.One : Rational.Zero;

        public override void Replace(Rational before, Rational after) =>
            nonZero += (before.IsZero ? 1 : 0) - (after.IsZero ? 1 : 0);
    }

    // The operands usually have few distinct values, so the number of operands with each value is kept.
    private sealed class KthLargest(int k, int count) : OperandSummary
    {
        private readonly SortedList<Rational, int> counts = new() { [Rational.Zero] = count };

        public override Rational Value
        {
            get
            {
                var index = counts.Count;
                for (var passed = 0; passed < k; passed += counts.GetValueAtIndex(index))
                {
                    index--;
                }

                return counts.GetKeyAtIndex(index);
            }
        }

        public override void Replace(Rational before, Rational after)
        {
            counts[after] = counts.GetValueOrDefault(after) + 1;
            if (--counts[before] == 0)
            {
                counts.Remove(before);
            }
        }
    }
}
