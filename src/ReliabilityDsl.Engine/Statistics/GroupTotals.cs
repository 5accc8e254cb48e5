namespace ReliabilityDsl.Engine.Statistics;

/// <summary>
/// The sums of a simulation, by group of replications. The variation between groups gives the standard errors.
/// Each group adds its replications in order, so the sums do not depend on which thread or machine made them.
/// </summary>
internal sealed class GroupTotals(int groupCount)
{
    /// <summary>With this many groups, Student's t distribution is close to the normal distribution.</summary>
    public const int MaxGroups = 64;

    // This is 160 MB for each group.
    private const long MaxTotalCount = 20_000_000;

    private readonly ReplicationTotals?[] groups = new ReplicationTotals?[groupCount];

    public IEnumerable<ReplicationTotals> NonEmptyGroups => groups.OfType<ReplicationTotals>();

    /// <summary>The sums of each group that has replications.</summary>
    public double[][] Sums => [.. NonEmptyGroups.Select(group => group.Sums)];

    public long Replications => NonEmptyGroups.Sum(group => group.Replications);

    public long Events => NonEmptyGroups.Sum(group => group.Events);

    /// <summary>Returns the count unchanged, if a group may have that many totals.</summary>
    /// <exception cref="LimitException">The count is too large.</exception>
    public static int CheckTotalCount(long count) => count <= MaxTotalCount
        ? (int)count
        : throw new LimitException(
            $"the simulation would exceed the limit of {MaxTotalCount} totals; name fewer levels, components or times");

    /// <summary>Adds the source to the target, and sets the source to zero.</summary>
    public static void AddAndClear(double[] source, double[] target)
    {
        for (var i = 0; i < target.Length; i++)
        {
            target[i] += source[i];
        }

        Array.Clear(source);
    }

    /// <summary>Returns one of the samples of every replication, in ascending order.</summary>
    public double[] SortSamples(int index, int samplesPerReplication)
    {
        double[] samples =
            [.. NonEmptyGroups.SelectMany(group => Enumerable.Range(0, group.Samples.Count / samplesPerReplication)
                .Select(replication => group.Samples[replication * samplesPerReplication + index]))];
        Array.Sort(samples);
        return samples;
    }

    /// <summary>Adds totals whose replications are the next ones of their group, and takes ownership of them.</summary>
    /// <returns>False if they are not the next ones. Nothing is then changed.</returns>
    public bool TryAdd(ReplicationTotals next)
    {
        var group = groups[next.Group];
        if (next.First != (group?.Replications ?? 0))
        {
            return false;
        }

        if (group is null)
        {
            groups[next.Group] = next.Replications > 0 ? next : null;
            return true;
        }

        AddAndClear(next.Sums, group.Sums);
        group.Samples.AddRange(next.Samples);
        group.Replications += next.Replications;
        group.Events += next.Events;
        return true;
    }
}
