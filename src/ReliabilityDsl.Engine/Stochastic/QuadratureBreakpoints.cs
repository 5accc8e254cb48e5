namespace ReliabilityDsl.Engine.Stochastic;

/// <summary>
/// Chooses where to split a range of integration, so that no panel has a kink inside it or a narrow peak between its
/// nodes.
/// </summary>
internal static class QuadratureBreakpoints
{
    // The probability that may lie below the lower limit of integration. It is near the rounding error of 1.
    private const double NeglectedProbability = 1e-15;

    // An unbounded distribution gets breakpoints at these quantiles of both tails. They were chosen by experience.
    private static readonly double[] TailProbabilities = [1e-18, 1e-5, 0.1];

    /// <summary>Returns ascending times from the first to the last, which include all kinks in that range.</summary>
    public static double[] Between(
        double first, double last, IEnumerable<NumericDistribution> distributions, IEnumerable<double> kinks)
    {
        // A candidate is skipped if the previous breakpoint is closer than its gap, in the logarithm of time.
        List<(double Time, double MinLogGap)> candidates = [.. kinks.Select(kink => (kink, 0.0))];
        foreach (var distribution in distributions.Distinct().Where(distribution => !distribution.IsBounded))
        {
            // The gap is a third of the range that has the central 80% of the probability.
            var minLogGap = Math.Log(distribution.UpperQuantile(0.1) / distribution.LowerQuantile(0.1)) / 3;
            foreach (var p in TailProbabilities)
            {
                candidates.Add((distribution.LowerQuantile(p), minLogGap));
                candidates.Add((distribution.UpperQuantile(p), minLogGap));
            }
        }

        candidates.Sort();
        List<double> breakpoints = [first];
        foreach (var (time, minLogGap) in candidates)
        {
            if (time < last && Math.Log(time / breakpoints[^1]) > minLogGap)
            {
                breakpoints.Add(time);
            }
        }

        return [.. breakpoints, last];
    }

    /// <summary>Returns a positive time before which all these distributions have a negligible probability.</summary>
    public static double LowerLimit(IEnumerable<NumericDistribution> distributions) => distributions.Min(distribution =>
    {
        var fractionOfMean = NeglectedProbability * distribution.Mean;
        var quantile = distribution.LowerQuantile(NeglectedProbability);
        return quantile > 0 ? Math.Min(fractionOfMean, quantile) : fractionOfMean;
    });
}
