using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Replications;

/// <summary>
/// Divides the replications of an experiment into groups, each group into ranges, and each range into batches. Sums are
/// rounded at each of these levels, so the divisions depend only on the experiment, never on the threads or shards.
/// </summary>
internal sealed class ReplicationPlan
{
    // A batch takes about 40 ms. It is longer if collecting it would otherwise be more than an eighth of its cost.
    private const double StepsPerBatch = 4e6;
    private const int MinBatchToCollectRatio = 8;

    private const int MinGroups = 8;
    private const int MaxRangesPerGroup = 64;

    // The first limit bounds the memory. The second bounds the shard files, which may store each range separately.
    private const long MaxTotalsOfAllGroups = 64_000_000;
    private const long MaxTotalsOfAllRanges = 16_000_000;

    private readonly long maxRanges;

    public ReplicationPlan(Experiment experiment, long replications)
    {
        var maxGroups = Math.Clamp(MaxTotalsOfAllGroups / experiment.TotalCount, MinGroups, GroupTotals.MaxGroups);
        GroupCount = (int)Math.Min(replications, maxGroups);
        var batchSteps = Math.Max(StepsPerBatch, MinBatchToCollectRatio * experiment.StepsToCollect);
        BatchSize = (long)Math.Max(1, batchSteps / experiment.StepsPerReplication);
        maxRanges = Math.Clamp(MaxTotalsOfAllRanges / GroupCount / experiment.TotalCount, 1, MaxRangesPerGroup);
    }

    public int GroupCount { get; }

    /// <summary>The number of replications that a thread runs before it collects their totals.</summary>
    public long BatchSize { get; }

    /// <summary>
    /// Divides the replications with numbers in [from, to) into rounds. A round has one range of every group, and that
    /// range may be empty.
    /// </summary>
    public ReplicationRange[][] DivideIntoRounds(long from, long to)
    {
        var rounds = (int)Math.Clamp((to - from - 1) / GroupCount / BatchSize + 1, 1, maxRanges);
        ReplicationRange RangeOf(int group, int round)
        {
            var first = CountInGroup(group, from);
            var count = CountInGroup(group, to) - first;
            var start = first + count * round / rounds;
            var end = first + count * (round + 1) / rounds;
            return new ReplicationRange(group, start, end - start);
        }

        var groups = Enumerable.Range(0, GroupCount);
        return [.. Enumerable.Range(0, rounds).Select(round => groups.Select(g => RangeOf(g, round)).ToArray())];
    }

    /// <summary>Returns the number of a replication among all groups. It selects the random stream.</summary>
    public long ReplicationNumber(int group, long indexInGroup) => group + indexInGroup * GroupCount;

    private long CountInGroup(int group, long replications) => (replications - group + GroupCount - 1) / GroupCount;
}

/// <summary>Consecutive replications of one group. This is the smallest piece of work that a shard can take.</summary>
/// <param name="Group">The index of the group.</param>
/// <param name="First">The number of replications of the group that come before these.</param>
/// <param name="Count">The number of replications in the range.</param>
internal readonly record struct ReplicationRange(int Group, long First, long Count);
