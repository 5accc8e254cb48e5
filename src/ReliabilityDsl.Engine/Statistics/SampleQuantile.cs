using System.Globalization;

namespace ReliabilityDsl.Engine.Statistics;

/// <summary>Estimates a quantile from independent samples, whatever their distribution.</summary>
internal static class SampleQuantile
{
    // The error comes from the order statistics that are this many binomial standard deviations from the quantile.
    private const double Deviations = 2;

    /// <summary>Returns the smallest sample that at least this fraction of the samples do not exceed.</summary>
    /// <param name="sorted">The samples, in ascending order.</param>
    /// <param name="probability">The fraction, above 0 and below 1.</param>
    public static StatisticalEstimate Estimate(double[] sorted, Rational probability)
    {
        if (sorted.Length == 0)
        {
            return new(double.NaN, double.PositiveInfinity, IsBound: true);
        }

        var index = (int)Math.Ceiling((probability * sorted.Length).ToDouble()) - 1;
        var value = RemoveRounding(sorted[Math.Max(index, 0)]);
        var deviation = Math.Sqrt((probability * (1 - probability) * sorted.Length).ToDouble());
        var reach = (int)Math.Ceiling(Deviations * deviation);
        if (index - reach < 0 || index + reach >= sorted.Length)
        {
            return new(value, double.PositiveInfinity, IsBound: true)
            {
                Warning = "there are too few runs for this quantile; use more runs",
            };
        }

        // The two order statistics are a confidence interval. The wider side counts, since a count is not symmetric.
        var distance =
            Math.Max(RemoveRounding(sorted[index + reach]) - value, value - RemoveRounding(sorted[index - reach]));
        return new(value, distance * deviation / reach);
    }

    // A sample is a long sum, so a count of 3 can arrive as 2.9999999999999996.
    private static double RemoveRounding(double sample) =>
        double.Parse(sample.ToString("G12", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
