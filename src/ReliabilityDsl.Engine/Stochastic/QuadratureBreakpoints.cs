namespace ReliabilityDsl.Engine.Stochastic;

/// <summary>The times at which to part a range so that no kink lies inside a part, and no narrow peak hides between its nodes.</summary>
internal static class QuadratureBreakpoints
{
    private static readonly double[] Shares = [1e-18, 1e-5, 0.1];

    /// <summary>Rising times from <paramref name="first"/> to <paramref name="last"/>, with all the kinks between them.</summary>
    public static double[] Between(double first, double last, IEnumerable<NumericDistribution> laws, IEnumerable<double> kinks)
    {
        // Each mark has a reach, in the logarithm of time: an earlier mark within it serves as well.
        List<(double Time, double Reach)> wanted = [.. kinks.Select(kink => (kink, 0.0))];
        foreach (var law in laws.Distinct().Where(law => double.IsInfinity(law.Support.Max)))
        {
            var reach = Math.Log(law.UpperQuantile(0.1) / law.LowerQuantile(0.1)) / 3;
            foreach (var share in Shares)
            {
                wanted.Add((law.LowerQuantile(share), reach));
                wanted.Add((law.UpperQuantile(share), reach));
            }
        }

        wanted.Sort();
        List<double> marks = [first];
        foreach (var (time, reach) in wanted)
        {
            if (time < last && Math.Log(time / marks[^1]) > reach)
            {
                marks.Add(time);
            }
        }

        return [.. marks, last];
    }

    /// <summary>A time so early that a share of about 1e-15 of any of these laws, or less, has ended.</summary>
    public static double Outset(IEnumerable<NumericDistribution> laws) =>
        laws.Min(law => Math.Min(1e-15 * law.Mean, law.LowerQuantile(1e-15) is var early and > 0 ? early : double.PositiveInfinity));
}
