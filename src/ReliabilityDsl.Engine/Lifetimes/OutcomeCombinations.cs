namespace ReliabilityDsl.Engine.Lifetimes;

/// <summary>All ways to take one outcome from each of some independent laws.</summary>
internal sealed class OutcomeCombinations((int Outcome, double Chance)[][] laws)
{
    public double Count { get; } = laws.Aggregate(1.0, (product, law) => product * law.Length);

    /// <summary>Tells each law's place and its outcome in one combination, and gives the chance of that.</summary>
    public double Pick(int combination, Action<int, int> set)
    {
        var chance = 1.0;
        for (var (i, rest) = (0, combination); i < laws.Length; rest /= laws[i++].Length)
        {
            var (outcome, share) = laws[i][rest % laws[i].Length];
            set(i, outcome);
            chance *= share;
        }

        return chance;
    }
}
