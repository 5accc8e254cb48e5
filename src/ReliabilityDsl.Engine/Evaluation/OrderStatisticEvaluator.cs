using System.Runtime.InteropServices;

namespace ReliabilityDsl.Engine.Evaluation;

/// <summary>Evaluates the k-th largest of many operands, from a sorted table of their values and counts.</summary>
internal sealed class OrderStatisticEvaluator(int k, long[] factors) : GateEvaluator
{
    // A table up to this size keeps values with a count of zero, because they are likely to return.
    private const int MaxSizeWithUnusedValues = 16;

    private readonly List<(long Before, long After)> changes = [];
    private readonly List<long> values = [0];
    private readonly List<int> counts = [factors.Length];

    // The committed operands in the positions k − 1, k and k + 1, or null until a trial needs them.
    private (long Above, long Kth, long Below)? neighbours;

    public override void OnOperandChanged(int operand, long before, long after)
    {
        changes.Add((before * factors[operand], after * factors[operand]));
        Replace(before * factors[operand], after * factors[operand]);
    }

    // The result is the new operand, limited to the positions k and k − 1 among the other operands.
    public override long? TryEvaluateWith(
        IncrementalEvaluator evaluator, int gateId, int operand, long before, long after)
    {
        var (above, kth, below) = neighbours ??= (FindValue(k - 1), FindValue(k), FindValue(k + 1));
        var old = before * factors[operand];
        return Math.Min(Math.Max(after * factors[operand], old >= kth ? below : kth), old <= kth ? above : kth);
    }

    public override long Evaluate(IncrementalEvaluator evaluator, bool commit)
    {
        var value = FindValue(k);
        for (var i = changes.Count - 1; i >= 0 && !commit; i--)
        {
            Replace(changes[i].After, changes[i].Before);
        }

        neighbours = commit ? null : neighbours;
        changes.Clear();
        return value;
    }

    /// <summary>Returns the operand in this position, counted from 1 for the largest.</summary>
    private long FindValue(int position)
    {
        if (position < 1 || position > factors.Length)
        {
            return position < 1 ? long.MaxValue : long.MinValue;
        }

        // The search starts at the end of the table that is closer to the position.
        var (index, direction, remaining) = 2 * position <= factors.Length
            ? (values.Count - 1, -1, position)
            : (0, 1, factors.Length + 1 - position);
        while ((remaining -= counts[index]) > 0)
        {
            index += direction;
        }

        return values[index];
    }

    private void Replace(long oldValue, long newValue)
    {
        var index = CountValuesBelow(oldValue);
        if (--counts[index] == 0 && values.Count > MaxSizeWithUnusedValues)
        {
            values.RemoveAt(index);
            counts.RemoveAt(index);
        }

        index = CountValuesBelow(newValue);
        if (index == values.Count || values[index] != newValue)
        {
            values.Insert(index, newValue);
            counts.Insert(index, 0);
        }

        counts[index]++;
    }

    // This binary search has no branch on the comparison, because the processor could not predict it.
    private int CountValuesBelow(long value)
    {
        var sorted = CollectionsMarshal.AsSpan(values);
        var low = 0;
        for (var count = sorted.Length; count > 1; count -= count / 2)
        {
            low += (count / 2) & -(sorted[low + count / 2 - 1] < value ? 1 : 0);
        }

        return low + (sorted[low] < value ? 1 : 0);
    }
}
