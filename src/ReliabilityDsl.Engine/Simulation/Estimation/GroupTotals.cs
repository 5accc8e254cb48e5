namespace ReliabilityDsl.Engine.Simulation.Estimation;

/// <summary>
/// The raw sums of a simulation. Run r belongs to group r mod G, and each group adds up its tallies in order, so the sums do not depend
/// on which thread or machine made a tally. The spread between groups gives the standard errors.
/// </summary>
internal sealed class GroupTotals(int groups)
{
    public const int MaxGroups = 64;
    private const long MostWidth = 20_000_000;

    private readonly ReplicationTotals?[] totals = new ReplicationTotals?[groups];

    /// <summary>Those of the groups that have any runs.</summary>
    public IEnumerable<ReplicationTotals> Begun => totals.OfType<ReplicationTotals>();

    public double[][] Sums => [.. Begun.Select(total => total.Sums)];

    public long Replications => Begun.Sum(total => total.Replications);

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
    public bool TryAdd(ReplicationTotals next)
    {
        var total = totals[next.Group];
        if (next.First != (total?.Replications ?? 0))
        {
            return false;
        }

        if (total is null)
        {
            totals[next.Group] = next.Replications > 0 ? next : null;
            return true;
        }

        Move(next.Sums, total.Sums);
        (total.Replications, total.Events) = (total.Replications + next.Replications, total.Events + next.Events);
        return true;
    }
}
