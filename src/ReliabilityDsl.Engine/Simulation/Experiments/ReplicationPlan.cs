using ReliabilityDsl.Engine.Simulation.Estimation;

namespace ReliabilityDsl.Engine.Simulation.Experiments;

/// <summary>
/// Cuts the runs of an experiment into groups, a group into stretches, and a stretch into batches. Sums are rounded at each of these
/// steps, so the cuts follow from the experiment alone and never from the threads or the shards.
/// </summary>
internal sealed class ReplicationPlan
{
    private const double StepsPerBatch = 4e6;
    private const int FewestGroups = 8, MostStretches = 64;

    // In totals: of all groups; and of all stretches, which the shards may have to store one by one.
    private const long GroupsSize = 64_000_000, StretchesSize = 16_000_000;

    private readonly long mostStretches;

    public ReplicationPlan(Experiment experiment, long runs)
    {
        Groups = (int)Math.Min(runs, Math.Clamp(GroupsSize / experiment.TotalCount, FewestGroups, GroupTotals.MaxGroups));
        Batch = (long)Math.Max(1, Math.Max(StepsPerBatch, 8 * experiment.StepsToCollect) / experiment.StepsPerReplication);
        mostStretches = Math.Clamp(StretchesSize / Groups / experiment.TotalCount, 1, MostStretches);
    }

    public int Groups { get; }

    /// <summary>The runs that a thread makes at a time.</summary>
    public long Batch { get; }

    /// <summary>The runs from one number up to another, in legs. A leg has one stretch of every group, perhaps empty.</summary>
    public ReplicationRange[][] Legs(long from, long to)
    {
        var legs = (int)Math.Clamp((to - from - 1) / Groups / Batch + 1, 1, mostStretches);
        ReplicationRange Cut(int group, int leg)
        {
            var (first, end) = (RunsOf(group, from), RunsOf(group, to));
            long Border(int after) => first + (end - first) * after / legs;
            return new ReplicationRange(group, Border(leg), Border(leg + 1) - Border(leg));
        }

        return [.. Enumerable.Range(0, legs).Select(leg => Enumerable.Range(0, Groups).Select(group => Cut(group, leg)).ToArray())];
    }

    /// <summary>The number of a group's run among all runs, which keys its random numbers.</summary>
    public long Run(int group, long place) => group + place * Groups;

    private long RunsOf(int group, long runs) => (runs - group + Groups - 1) / Groups;
}

/// <summary>Consecutive runs of one group: the least that a shard can take.</summary>
/// <param name="Group">The group.</param>
/// <param name="First">How many runs of the group come before these.</param>
/// <param name="Runs">How many these are.</param>
internal readonly record struct ReplicationRange(int Group, long First, long Runs);
