namespace ReliabilityDsl.Engine.Simulation.Evaluation;

/// <summary>The k-th largest of many operands, from a count of each distinct value among them.</summary>
internal sealed class OrderStatisticEvaluator(int k, long[] factors) : GateEvaluator
{
    // Past this many, values that no operand has any more are dropped.
    private const int FewValues = 16;

    private readonly List<(long Before, long After)> changes = [];
    private readonly List<long> values = [0];
    private readonly List<int> counts = [factors.Length];

    public override void OnOperandChanged(int slot, long before, long after)
    {
        changes.Add((before * factors[slot], after * factors[slot]));
        Move(changes[^1].Before, changes[^1].After);
    }

    public override long Evaluate(IncrementalEvaluator evaluator, bool keep)
    {
        var fromTop = 2 * k <= factors.Length;
        var (place, step, left) = fromTop ? (values.Count - 1, -1, k) : (0, 1, factors.Length + 1 - k);
        while ((left -= counts[place]) > 0)
        {
            place += step;
        }

        var value = values[place];
        for (var i = changes.Count - 1; i >= 0 && !keep; i--)
        {
            Move(changes[i].After, changes[i].Before);
        }

        changes.Clear();
        return value;
    }

    private void Move(long from, long to)
    {
        var place = values.BinarySearch(from);
        if (--counts[place] == 0 && values.Count > FewValues)
        {
            values.RemoveAt(place);
            counts.RemoveAt(place);
        }

        place = values.BinarySearch(to);
        if (place < 0)
        {
            values.Insert(place = ~place, to);
            counts.Insert(place, 0);
        }

        counts[place]++;
    }
}
