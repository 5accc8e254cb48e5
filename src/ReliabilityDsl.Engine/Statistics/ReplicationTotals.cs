namespace ReliabilityDsl.Engine.Statistics;

/// <summary>The sums over some consecutive replications of one group.</summary>
internal sealed class ReplicationTotals(int group, long first, double[] sums)
{
    public int Group { get; } = group;

    /// <summary>The number of replications of the group that come before these.</summary>
    public long First { get; } = first;

    /// <summary>The sums. The experiment defines their order and meaning.</summary>
    public double[] Sums { get; } = sums;

    /// <summary>The values that are kept of each single replication, one replication after another.</summary>
    public List<double> Samples { get; init; } = [];

    public long Replications { get; set; }

    /// <summary>The number of state transitions in these replications.</summary>
    public long Events { get; set; }
}
