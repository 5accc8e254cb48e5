namespace ReliabilityDsl.Engine.Simulation.SamplePaths;

/// <summary>The transitions out of one state. They are consecutive in <see cref="ProcessTable.Transitions"/>.</summary>
/// <param name="First">The index of the first transition.</param>
/// <param name="CumulativeProbabilities">The cumulative sums of the probabilities of the transitions.</param>
/// <param name="CompetingRisks">Null if the transition is sampled first, and then its time.</param>
internal sealed record OutgoingTransitions(
    int First, double[] CumulativeProbabilities, CompetingRisksTable? CompetingRisks)
{
    public int Count => CumulativeProbabilities.Length;

    public IEnumerable<int> Indices => Enumerable.Range(First, Count);

    /// <summary>Whether the sojourn time is a mixture of the transitions' times, rather than their minimum.</summary>
    public bool IsMixture => CompetingRisks is null && Count > 1;
}
