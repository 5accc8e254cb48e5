namespace ReliabilityDsl.Engine.Simulation.Paths;

/// <summary>A state's exits, which lie side by side in <see cref="ProcessTable.Transitions"/>.</summary>
/// <param name="First">The first of them.</param>
/// <param name="ChanceSums">The running sums of their chances.</param>
/// <param name="Race">Null where the exit is drawn before the time.</param>
internal sealed record OutgoingTransitions(int First, double[] ChanceSums, CompetingRisksTable? Race)
{
    public int Count => ChanceSums.Length;

    public IEnumerable<int> Exits => Enumerable.Range(First, Count);
}
