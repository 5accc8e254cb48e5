namespace ReliabilityDsl.Engine.Simulation.Estimation;

/// <summary>
/// The raw sums of a simulation. Run r belongs to group r mod G, and each group adds up its tallies in order, so the sums do not depend
/// on which thread or machine made a tally. The spread between groups gives the standard errors.
/// </summary>
internal sealed class GroupTotals(int groups)
{
    public const int MostGroups = 64;
    private const long MostWidth = 20_000_000;

    private readonly Tally?[] totals = new Tally?[groups];

    /// <summary>Those of the groups that have any runs.</summary>
    public IEnumerable<Tally> Begun => totals.OfType<Tally>();

    public double[][] Sums => [.. Begun.Select(total => total.Sums)];

    public long Runs => Begun.Sum(total => total.Runs);

    public long Events => Begun.Sum(total => total.Events);

    public static long WithinLimit(long width) => width <= MostWidth
        ? width
        : throw new LimitException($"the simulation would pass the limit of {MostWidth} totals; name fewer levels, components or times");

    /// <summary>Adds the totals of a batch to those of its group, and clears them.</summary>
    public static void Move(double[] batch, double[] group)
    {
        for (var i = 0; i < group.Length; i++)
        {
            group[i] += batch[i];
        }

        Array.Clear(batch);
    }

    /// <summary>Takes the tally over, if its runs are the next of its group.</summary>
    public bool TryAdd(Tally next)
    {
        var total = totals[next.Group];
        if (next.First != (total?.Runs ?? 0))
        {
            return false;
        }

        if (total is null)
        {
            totals[next.Group] = next.Runs > 0 ? next : null;
            return true;
        }

        Move(next.Sums, total.Sums);
        (total.Runs, total.Events) = (total.Runs + next.Runs, total.Events + next.Events);
        return true;
    }
}
