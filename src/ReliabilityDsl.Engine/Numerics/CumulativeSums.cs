namespace ReliabilityDsl.Engine.Numerics;

/// <summary>Cumulative distributions from weights.</summary>
internal static class CumulativeSums
{
    /// <summary>For each term, the sum up to and with it.</summary>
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
