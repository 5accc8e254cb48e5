namespace ReliabilityDsl.Engine.Numerics;

/// <summary>
/// Adaptive Gauss quadrature of several functions of time at once, each to a relative tolerance. It works in the logarithm of time,
/// where a power of t is smooth and scales that lie far apart are near.
/// </summary>
internal static class AdaptiveQuadrature
{
    private const int MostRounds = 60, MostSplits = 2000;

    /// <param name="marks">Rising times above zero: the ends of the range, and between them all kinks and narrow peaks.</param>
    /// <param name="count">The number of functions.</param>
    /// <param name="tolerance">The relative error to aim for.</param>
    /// <param name="functions">For each of some rising times, the value of every function.</param>
    public static Approximation[] Integrate(double[] marks, int count, double tolerance, Func<double[], double[][]> functions)
    {
        var open = new List<(double From, double To)>();
        for (var mark = 1; mark < marks.Length; mark++)
        {
            open.Add((marks[mark - 1], marks[mark]));
        }

        var totals = new Approximation[count];
        for (var (round, splits) = (0, 0); open.Count > 0; round++)
        {
            var parts = Parts(open, count, functions);
            var sizes = Array.ConvertAll(totals, total => Math.Abs(total.Value));
            foreach (var part in parts)
            {
                for (var i = 0; i < count; i++)
                {
                    sizes[i] += Math.Abs(part[i].Value);
                }
            }

            var halves = new List<(double From, double To)>();
            for (var panel = 0; panel < parts.Length; panel++)
            {
                var (from, to) = open[panel];
                if (round < MostRounds && splits < MostSplits && to - from > 1e-14 * to && IsRough(parts[panel], sizes, tolerance))
                {
                    var middle = Math.Sqrt(from) * Math.Sqrt(to);
                    halves.Add((from, middle));
                    halves.Add((middle, to));
                    splits++;
                    continue;
                }

                for (var i = 0; i < count; i++)
                {
                    totals[i] += parts[panel][i];
                }
            }

            open = halves;
        }

        return totals;
    }

    private static bool IsRough(Approximation[] part, double[] sizes, double tolerance)
    {
        for (var i = 0; i < sizes.Length; i++)
        {
            if (part[i].Error > tolerance * sizes[i] + 1e-300)
            {
                return true;
            }
        }

        return false;
    }

    private static Approximation[][] Parts(List<(double From, double To)> panels, int count, Func<double[], double[][]> functions)
    {
        const int Order = Legendre.Order;
        var (times, widths) = (new double[panels.Count * Order], new double[panels.Count]);
        for (var panel = 0; panel < panels.Count; panel++)
        {
            var (from, to) = panels[panel];
            widths[panel] = to < 1e100 * from ? Math.Log(to / from) : Math.Log(to) - Math.Log(from);
            for (var node = 0; node < Order; node++)
            {
                var half = Math.Exp(widths[panel] * (1 + Legendre.Nodes[node]) / 4);
                times[panel * Order + node] = from * half * half;
            }
        }

        var (values, samples, parts) = (functions(times), new double[Order], new Approximation[panels.Count][]);
        for (var panel = 0; panel < panels.Count; panel++)
        {
            parts[panel] = new Approximation[count];
            for (var i = 0; i < count; i++)
            {
                for (var node = 0; node < Order; node++)
                {
                    samples[node] = values[panel * Order + node][i] * times[panel * Order + node];
                }

                var fit = Legendre.Fit(samples);
                parts[panel][i] = new(widths[panel] * fit[0], widths[panel] * Legendre.Remainder(fit));
            }
        }

        return parts;
    }
}
