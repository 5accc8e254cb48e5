namespace ReliabilityDsl.Engine.Lifetimes;

/// <summary>Enumerates the joint outcomes of independent discrete random variables.</summary>
/// <param name="variables">For each variable, its possible outcomes and their probabilities.</param>
internal sealed class OutcomeCombinations((int Outcome, double Probability)[][] variables)
{
    /// <summary>The number of combinations. It is a double, because it may be too large for an integer.</summary>
    public double Count { get; } = variables.Aggregate(1.0, (product, outcomes) => product * outcomes.Length);

    /// <summary>Passes each variable's index and outcome in one combination, and returns its probability.</summary>
    public double Visit(int combination, Action<int, int> setOutcome)
    {
        var product = 1.0;
        var digits = combination;
        for (var i = 0; i < variables.Length; i++)
        {
            var (outcome, probability) = variables[i][digits % variables[i].Length];
            setOutcome(i, outcome);
            product *= probability;
            digits /= variables[i].Length;
        }

        return product;
    }
}
