namespace ReliabilityDsl.Engine.Simulation.SamplePaths;

/// <summary>
/// The future event list: the time of the next transition of each component. It is a tournament tree, in which a change
/// needs one comparison on each level and no branch.
/// </summary>
internal sealed class EventQueue(int count)
{
    private const int Root = 1;
    private const int SignShift = 63;

    // Node n has the children 2n and 2n + 1, and the leaf count + i belongs to component i. Times are stored as their
    // bits, which have the same order because no time is negative.
    private readonly long[] times = new long[2 * Math.Max(count, 1)];
    private readonly int[] winners = new int[2 * Math.Max(count, 1)];

    /// <summary>The component whose transition comes first.</summary>
    public int FirstComponent => winners[Root];

    public double FirstTime => count == 0 ? double.PositiveInfinity : BitConverter.Int64BitsToDouble(times[Root]);

    /// <summary>Sets the times of all components, in the order of their indices.</summary>
    public void Fill(Func<int, double> timeOfComponent)
    {
        for (var component = 0; component < count; component++)
        {
            times[count + component] = BitConverter.DoubleToInt64Bits(timeOfComponent(component));
            winners[count + component] = component;
        }

        for (var node = count - 1; node >= Root; node--)
        {
            var child = times[2 * node] <= times[2 * node + 1] ? 2 * node : 2 * node + 1;
            times[node] = times[child];
            winners[node] = winners[child];
        }
    }

    public void Reschedule(int component, double newTime)
    {
        var time = times[count + component] = BitConverter.DoubleToInt64Bits(newTime);
        var winner = component;
        for (var node = count + component; node > Root; node >>= 1)
        {
            // The mask has all bits set if the sibling, node ^ 1, is earlier. The sibling then becomes the winner.
            var difference = times[node ^ 1] - time;
            var mask = difference >> SignShift;
            time += difference & mask;
            winner ^= (winner ^ winners[node ^ 1]) & (int)mask;
            times[node >> 1] = time;
            winners[node >> 1] = winner;
        }
    }

    public EventQueue Copy()
    {
        var copy = new EventQueue(count);
        CopyTo(copy);
        return copy;
    }

    public void CopyTo(EventQueue target)
    {
        times.CopyTo(target.times, 0);
        winners.CopyTo(target.winners, 0);
    }

    /// <summary>Subtracts a time from all times, so that rounding cannot hide a short sojourn late in a path.</summary>
    public void ShiftOrigin(double newOrigin)
    {
        foreach (ref var time in times.AsSpan(Root))
        {
            time = BitConverter.DoubleToInt64Bits(BitConverter.Int64BitsToDouble(time) - newOrigin);
        }
    }
}
