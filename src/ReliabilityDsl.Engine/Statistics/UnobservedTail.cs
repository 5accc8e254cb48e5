namespace ReliabilityDsl.Engine.Statistics;

/// <summary>One draw of an importance sample.</summary>
/// <param name="Value">The value of the random variable.</param>
/// <param name="Probability">The probability that the draw stands for: its likelihood ratio / the sample size.</param>
/// <param name="Count">How often the replications are expected to observe what the draw stands for.</param>
internal readonly record struct WeightedDraw(double Value, double Probability, double Count);

/// <summary>Estimates the part of a mean that comes from values too rare for the replications to observe.</summary>
internal static class UnobservedTail
{
    /// <summary>A tail with this expected count is missed completely with the probability exp(−3), or 5%.</summary>
    public const double MaxExpectedCount = 3;

    /// <summary>Returns E (X − x)⁺, where x is the largest value that the replications are likely to reach.</summary>
    public static double MeanExcess(IEnumerable<WeightedDraw> draws)
    {
        double excess = 0, probability = 0, count = 0, previous = 0;
        foreach (var draw in draws.OrderByDescending(draw => draw.Value))
        {
            excess += probability > 0 ? probability * (previous - draw.Value) : 0;
            count += draw.Count;
            if (count >= MaxExpectedCount)
            {
                break;
            }

            probability += draw.Probability;
            previous = draw.Value;
        }

        return excess;
    }
}
