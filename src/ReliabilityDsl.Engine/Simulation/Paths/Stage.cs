namespace ReliabilityDsl.Engine.Simulation.Paths;

/// <summary>A state's exits, which lie side by side in <see cref="Chains.Exits"/>.</summary>
/// <param name="First">The first of them.</param>
/// <param name="ChanceSums">The running sums of their chances.</param>
/// <param name="Race">Null where the exit is drawn before the time.</param>
internal sealed record Stage(int First, double[] ChanceSums, Race? Race)
{
    public int Count => ChanceSums.Length;

    public IEnumerable<int> Exits => Enumerable.Range(First, Count);
}
