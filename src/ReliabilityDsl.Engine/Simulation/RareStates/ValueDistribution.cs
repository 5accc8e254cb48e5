using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Simulation.RareStates;

/// <summary>
/// The possible values of a component at one time point, with their probabilities. A value is named by its index. If φ
/// is monotone in the component, index 0 is the worst value for the system.
/// </summary>
internal sealed class ValueDistribution
{
    /// <param name="type">The type of the component.</param>
    /// <param name="stateProbabilities">The probability of each state.</param>
    /// <param name="direction">The monotonicity of φ in the component.</param>
    public ValueDistribution(ComponentType type, double[] stateProbabilities, Monotonicity direction)
    {
        var byRank = new double[type.Values.Length];
        for (var state = 0; state < stateProbabilities.Length; state++)
        {
            byRank[type.Rank[state]] += stateProbabilities[state];
        }

        IsMonotone = direction != Monotonicity.Mixed;
        var possible = Enumerable.Range(0, byRank.Length).Where(rank => byRank[rank] > 0);
        Ranks = [.. direction == Monotonicity.Decreasing ? possible.Reverse() : possible];
        Probabilities = Normalise(Array.ConvertAll(Ranks, rank => byRank[rank]));
        Cumulative = CumulativeSums.Compute(Probabilities);
        Intact = IsMonotone ? Ranks.Length - 1 : Array.IndexOf(Probabilities, Probabilities.Max());
    }

    public bool IsMonotone { get; }

    /// <summary>The rank of each value among all values of the component.</summary>
    public int[] Ranks { get; }

    public double[] Probabilities { get; }

    public double[] Cumulative { get; }

    /// <summary>The value outside a cut: the best one, or the most probable one if φ is not monotone.</summary>
    public int Intact { get; }

    /// <summary>Whether a value meets the condition of a cut. In a monotone component, worse values do too.</summary>
    public bool Meets(int value, int condition) => IsMonotone ? value <= condition : value == condition;

    public double ProbabilityOfMeeting(int condition) => IsMonotone ? Cumulative[condition] : Probabilities[condition];

    /// <summary>Samples a value, given that it meets the condition.</summary>
    public int SampleMeeting(int condition, ref RandomStream random) =>
        IsMonotone ? random.Choose(Cumulative.AsSpan(0, condition + 1)) : condition;

    /// <summary>
    /// Returns the tempered probabilities for an exponent β from 0 to 1, where 1 gives the true ones. A monotone
    /// component has P(value ≤ j)^β, so it starts at its worst value. Any other starts in the hot distribution.
    /// </summary>
    public double[] Temper(double beta, HotDistribution hot)
    {
        if (IsMonotone)
        {
            double Power(int value) => value < 0 ? 0 : Math.Pow(Cumulative[value], beta);
            return [.. Probabilities.Select((_, value) => Power(value) - Power(value - 1))];
        }

        var favoured = hot.FavoursHighest ? Ranks.Length - 1 : 0;
        return Normalise([.. Probabilities.Select((probability, value) =>
            Math.Pow(probability, beta) * (value == favoured ? 1 : Math.Pow(hot.OddsOfOthers, 1 - beta)))]);
    }

    private static double[] Normalise(double[] weights)
    {
        DenseAlgebra.Divide(weights, weights.Sum());
        return weights;
    }
}

/// <summary>The distribution in which the components start if φ is not monotone in them.</summary>
/// <param name="FavoursHighest">Whether the favoured value is the highest, and not the lowest.</param>
/// <param name="OddsOfOthers">The odds of each other value against the favoured one. 1 is uniform.</param>
internal readonly record struct HotDistribution(bool FavoursHighest, double OddsOfOthers);
