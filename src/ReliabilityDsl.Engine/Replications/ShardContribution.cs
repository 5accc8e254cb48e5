using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Replications;

/// <summary>The part of one experiment that one shard has run.</summary>
/// <param name="TotalReplications">The number of replications of all shards together.</param>
/// <param name="Totals">The totals of this shard's replications.</param>
internal sealed record ShardContribution(long TotalReplications, ReplicationTotals[] Totals)
{
    /// <summary>Runs the shard's part of the replications.</summary>
    /// <exception cref="OperationCanceledException">It was cancelled. An incomplete shard cannot be merged.</exception>
    public static ShardContribution Run(Experiment experiment, ReplicationSettings settings, Shard shard)
    {
        var replications = SampleSize.Initial(experiment, settings, shard.Count);
        experiment.CheckSampleCount(replications);
        var plan = new ReplicationPlan(experiment, replications);
        var allRanges = plan.DivideIntoRounds(0, replications)
            .SelectMany(round => round)
            .Where(range => range.Count > 0)
            .OrderBy(range => range.Group);
        var ranges = shard.ContiguousPartOf([.. allRanges]);
        var scheduler = new ReplicationScheduler(experiment, plan, settings);
        var rangeTotals = scheduler.Run(ranges, expected: ranges.Sum(range => range.Count));
        settings.Cancellation.ThrowIfCancellationRequested();

        // If a group begins in an earlier shard, its ranges stay separate, so that the merge can add them in order.
        var totals = new GroupTotals(plan.GroupCount);
        var separate = Array.FindAll(rangeTotals, each => !totals.TryAdd(each));
        return new ShardContribution(replications, [.. separate, .. totals.NonEmptyGroups]);
    }

    /// <summary>Adds the totals of all shards in the order that one machine uses. It modifies them.</summary>
    /// <returns>Null unless the contributions contain each replication of the experiment exactly once.</returns>
    public static GroupTotals? Merge(Experiment experiment, ShardContribution[] contributions)
    {
        var totals = new GroupTotals(GroupTotals.MaxGroups);
        foreach (var next in contributions.SelectMany(each => each.Totals).OrderBy(each => each.First))
        {
            var isValid = next.Group is >= 0 and < GroupTotals.MaxGroups
                && next.Sums.Length == experiment.TotalCount
                && next.Samples.Count == next.Replications * experiment.SamplesPerReplication;
            if (!isValid || !totals.TryAdd(next))
            {
                return null;
            }
        }

        return Array.TrueForAll(contributions, each => each.TotalReplications == totals.Replications) ? totals : null;
    }
}
