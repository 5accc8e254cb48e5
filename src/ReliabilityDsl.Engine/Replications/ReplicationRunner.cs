namespace ReliabilityDsl.Engine.Replications;

/// <summary>
/// Runs replications on one thread. What a replication records must depend only on its random numbers and its
/// index, and never on the replications before it.
/// </summary>
internal abstract class ReplicationRunner
{
    /// <summary>An inner loop checks for cancellation when these bits of its event count are zero.</summary>
    protected const long CancellationCheckMask = 0x3FF;

    /// <summary>The number of state transitions that have been simulated so far.</summary>
    public long Events { get; protected set; }

    /// <summary>The number of replications of the group that come before the one that is run next.</summary>
    public long IndexInGroup { get; set; }

    /// <summary>Runs one replication. If it is cancelled, it returns early and keeps only valid observations.</summary>
    public abstract void Run(RandomStream random, CancellationToken cancellation);

    /// <summary>Adds the totals of the replications since the last call to the totals of their group.</summary>
    public abstract void Collect(double[] groupSums);
}
