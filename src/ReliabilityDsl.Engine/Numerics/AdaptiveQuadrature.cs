namespace ReliabilityDsl.Engine.Numerics;

/// <summary>
/// Adaptive Gauss quadrature of several functions of time at once, each to a relative tolerance. It integrates over the
/// logarithm of time. There a power of t is smooth, and very different time scales are close together.
/// </summary>
internal static class AdaptiveQuadrature
{
    private const int Order = Legendre.Order;

    // Limits on the work, chosen by experience. When one is reached, the error of the result shows it.
    private const int MaxRounds = 60, MaxSplits = 2000;

    // The nodes of a narrower panel would not be distinct doubles.
    private const double MinRelativeWidth = 1e-14;

    // An error near the underflow threshold cannot be reduced.
    private const double AbsoluteTolerance = 1e-300;

    /// <param name="breakpoints">Ascending positive times: the limits, and all kinks and narrow peaks.</param>
    /// <param name="functionCount">The number of functions.</param>
    /// <param name="tolerance">The relative error to aim for.</param>
    /// <param name="evaluate">Returns the value of every function at each of some ascending times.</param>
    public static Approximation[] Integrate(
        double[] breakpoints, int functionCount, double tolerance, Func<double[], double[][]> evaluate)
    {
        var panels = new List<(double From, double To)>();
        for (var i = 1; i < breakpoints.Length; i++)
        {
            panels.Add((breakpoints[i - 1], breakpoints[i]));
        }

        var totals = new Approximation[functionCount];
        var splits = 0;
        for (var round = 0; panels.Count > 0; round++)
        {
            var integrals = IntegratePanels(panels, functionCount, evaluate);
            var magnitudes = SumMagnitudes(totals, integrals);
            var halves = new List<(double From, double To)>();
            for (var panel = 0; panel < panels.Count; panel++)
            {
                var (from, to) = panels[panel];
                var canSplit = round < MaxRounds && splits < MaxSplits && to - from > MinRelativeWidth * to;
                if (canSplit && ExceedsTolerance(integrals[panel], magnitudes, tolerance))
                {
                    var middle = Math.Sqrt(from) * Math.Sqrt(to);
                    halves.Add((from, middle));
                    halves.Add((middle, to));
                    splits++;
                    continue;
                }

                for (var i = 0; i < functionCount; i++)
                {
                    totals[i] += integrals[panel][i];
                }
            }

            panels = halves;
        }

        return totals;
    }

    private static double[] SumMagnitudes(Approximation[] totals, Approximation[][] integrals)
    {
        var magnitudes = Array.ConvertAll(totals, total => Math.Abs(total.Value));
        foreach (var panel in integrals)
        {
            for (var i = 0; i < magnitudes.Length; i++)
            {
                magnitudes[i] += Math.Abs(panel[i].Value);
            }
        }

        return magnitudes;
    }

    private static bool ExceedsTolerance(Approximation[] integrals, double[] magnitudes, double tolerance)
    {
        for (var i = 0; i < magnitudes.Length; i++)
        {
            if (integrals[i].Error > tolerance * magnitudes[i] + AbsoluteTolerance)
            {
                return true;
            }
        }

        return false;
    }

    private static Approximation[][] IntegratePanels(
        List<(double From, double To)> panels, int functionCount, Func<double[], double[][]> evaluate)
    {
        var (times, logWidths) = PlaceNodes(panels);
        var values = evaluate(times);
        var samples = new double[Order];
        var integrals = new Approximation[panels.Count][];
        for (var panel = 0; panel < panels.Count; panel++)
        {
            integrals[panel] = new Approximation[functionCount];
            for (var i = 0; i < functionCount; i++)
            {
                for (var node = 0; node < Order; node++)
                {
                    samples[node] = values[panel * Order + node][i] * times[panel * Order + node];
                }

                var coefficients = Legendre.Interpolate(samples);
                var width = logWidths[panel];
                integrals[panel][i] = new(width * coefficients[0], width * Legendre.TruncationError(coefficients));
            }
        }

        return integrals;
    }

    // The ratio of a panel's ends may overflow. So it is formed only if it is moderate, and applied in two halves.
    private static (double[] Times, double[] LogWidths) PlaceNodes(List<(double From, double To)> panels)
    {
        const double MaxRatio = 1e100;
        var times = new double[panels.Count * Order];
        var logWidths = new double[panels.Count];
        for (var panel = 0; panel < panels.Count; panel++)
        {
            var (from, to) = panels[panel];
            logWidths[panel] = to < MaxRatio * from ? Math.Log(to / from) : Math.Log(to) - Math.Log(from);
            for (var node = 0; node < Order; node++)
            {
                var sqrtRatio = Math.Exp(logWidths[panel] * (1 + Legendre.Nodes[node]) / 4);
                times[panel * Order + node] = from * sqrtRatio * sqrtRatio;
            }
        }

        return (times, logWidths);
    }
}
