namespace ReliabilityDsl.Engine.Simulation.Estimation;

/// <summary>The raw sums of consecutive runs of one group.</summary>
/// <param name="group">The group.</param>
/// <param name="first">How many runs of the group come before these.</param>
/// <param name="sums">Laid out by the experiment.</param>
internal sealed class ReplicationTotals(int group, long first, double[] sums)
{
    public int Group { get; } = group;

    public long First { get; } = first;

    public double[] Sums { get; } = sums;

    public long Replications { get; set; }

    /// <summary>The jumps that the runs simulated.</summary>
    public long Events { get; set; }
}
