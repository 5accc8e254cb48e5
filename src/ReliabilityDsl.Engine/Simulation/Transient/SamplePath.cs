using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.Transient;

/// <summary>The sojourns of one component in one replication.</summary>
/// <param name="keepsHistory">Whether it keeps all sojourns. If not, it keeps only the current one.</param>
internal sealed class SamplePath(bool keepsHistory)
{
    public const int MaxSojourns = 10_000_000;

    private readonly List<(double EntryTime, int State, double RandomTimeBefore)> sojourns = [];

    public static LimitException TooManyTransitions(int limit) => new(
        $"a frequency at this time depends on more than the limit of {limit} earlier transitions; "
        + "ask for the steady state instead");

    public void Start(int state)
    {
        sojourns.Clear();
        sojourns.Add((0, state, 0));
    }

    public void AddTransition(in SimulatedTransition transition, double time)
    {
        var (entryTime, _, randomTime) = sojourns[^1];
        if (!keepsHistory)
        {
            sojourns.Clear();
        }

        if (sojourns.Count >= MaxSojourns)
        {
            throw TooManyTransitions(MaxSojourns);
        }

        randomTime += transition.Clock.IsFixed ? 0 : time - entryTime;
        sojourns.Add((time, transition.To, randomTime));
    }

    /// <summary>
    /// Returns the sojourn that covers a time: its state, its age at that time, and the total length of the earlier
    /// sojourns whose times were not fixed.
    /// </summary>
    public (int State, double Age, double RandomTimeBefore) SojournAt(double time)
    {
        var low = 0;
        var high = sojourns.Count - 1;
        while (low < high)
        {
            var middle = (low + high + 1) / 2;
            var isLater = sojourns[middle].EntryTime > time * Clock.SameInstantRatio;
            (low, high) = isLater ? (low, middle - 1) : (middle, high);
        }

        var sojourn = sojourns[low];
        return (sojourn.State, Math.Max(time - sojourn.EntryTime, 0), sojourn.RandomTimeBefore);
    }
}
