namespace ReliabilityDsl.Engine.Evaluation;

/// <summary>Evaluates the k-th largest of many operands, from a sorted table of their values and counts.</summary>
internal sealed class OrderStatisticEvaluator(int k, long[] factors) : GateEvaluator
{
    // A table up to this size keeps values with a count of zero, because they are likely to return.
    private const int MaxSizeWithUnusedValues = 16;

    private readonly List<(long Before, long After)> changes = [];
    private readonly List<long> values = [0];
    private readonly List<int> counts = [factors.Length];

    public override void OnOperandChanged(int operand, long before, long after)
    {
        changes.Add((before * factors[operand], after * factors[operand]));
        Replace(changes[^1].Before, changes[^1].After);
    }

    public override long Evaluate(IncrementalEvaluator evaluator, bool commit)
    {
        // The search starts at the end of the table that is closer to the k-th largest operand.
        var value = 2 * k <= factors.Length
            ? FindValue(start: values.Count - 1, direction: -1, position: k)
            : FindValue(start: 0, direction: 1, position: factors.Length + 1 - k);
        for (var i = changes.Count - 1; i >= 0 && !commit; i--)
        {
            Replace(changes[i].After, changes[i].Before);
        }

        changes.Clear();
        return value;
    }

    private long FindValue(int start, int direction, int position)
    {
        var index = start;
        while ((position -= counts[index]) > 0)
        {
            index += direction;
        }

        return values[index];
    }

    private void Replace(long oldValue, long newValue)
    {
        var index = values.BinarySearch(oldValue);
        if (--counts[index] == 0 && values.Count > MaxSizeWithUnusedValues)
        {
            values.RemoveAt(index);
            counts.RemoveAt(index);
        }

        index = values.BinarySearch(newValue);
        if (index < 0)
        {
            index = ~index;
            values.Insert(index, newValue);
            counts.Insert(index, 0);
        }

        counts[index]++;
    }
}
