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
        foreach (var law in laws.Distinct().Where(law => double.IsInfinity(law.Support().Last)))
        {
            var reach = Math.Log(law.Late(0.1) / law.Early(0.1)) / 3;
            foreach (var share in Shares)
            {
                wanted.Add((law.Early(share), reach));
                wanted.Add((law.Late(share), reach));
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
        laws.Min(law => Math.Min(1e-15 * law.Mean, law.Early(1e-15) is var early and > 0 ? early : double.PositiveInfinity));

    /// <summary>The exact times at which a distribution has an atom, or its density a jump or a kink.</summary>
    public static IEnumerable<Rational> Kinks(Distribution time) =>
        time.Family is DistributionFamily.Fixed or DistributionFamily.Uniform or DistributionFamily.Triangular ? time.Arguments.Select(argument => argument.Value.Value) : [];
}
