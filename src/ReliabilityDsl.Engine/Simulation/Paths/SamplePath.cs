namespace ReliabilityDsl.Engine.Simulation.Paths;

/// <summary>The stays of one component in one run.</summary>
/// <param name="remembers">If not, only the present stay is kept.</param>
internal sealed class SamplePath(bool remembers)
{
    public const int MostStays = 10_000_000;

    private readonly List<(double Entered, int State, double Elapsed)> stays = [];

    public static LimitException TooLong(int limit) =>
        new($"more than the limit of {limit} earlier jumps bear on a frequency at this time; ask for the long run");

    public void Start(int state)
    {
        stays.Clear();
        stays.Add((0, state, 0));
    }

    public void Leave(in SimulatedTransition exit, double time)
    {
        var (entered, _, elapsed) = stays[^1];
        if (!remembers)
        {
            stays.Clear();
        }

        elapsed += exit.Clock.IsFixed ? 0 : time - entered;
        stays.Add(stays.Count < MostStays ? (time, exit.To, elapsed) : throw TooLong(MostStays));
    }

    /// <summary>The stay that covers a time: its state, its age then, and the total length of the random stays before it.</summary>
    public (int State, double Age, double Elapsed) At(double time)
    {
        var (low, high) = (0, stays.Count - 1);
        while (low < high)
        {
            var middle = (low + high + 1) / 2;
            (low, high) = stays[middle].Entered > time * Clock.SameInstant ? (low, middle - 1) : (middle, high);
        }

        return (stays[low].State, Math.Max(time - stays[low].Entered, 0), stays[low].Elapsed);
    }
}
