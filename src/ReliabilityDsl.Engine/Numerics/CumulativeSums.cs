namespace ReliabilityDsl.Engine.Numerics;

/// <summary>Turns weights into a cumulative distribution, for sampling.</summary>
internal static class CumulativeSums
{
    /// <summary>Returns, for each term, the sum of the terms up to and including it.</summary>
    public static double[] Compute(IEnumerable<double> terms)
    {
        double[] sums = [.. terms];
        for (var i = 1; i < sums.Length; i++)
        {
            sums[i] += sums[i - 1];
        }

        return sums;
    }
}
