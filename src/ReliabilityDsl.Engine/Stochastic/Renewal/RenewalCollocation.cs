using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Renewal;

/// <summary>
/// One step of the Markov renewal equations: the polynomial frequencies on a new piece that satisfy them at its nodes.
/// Radau's nodes with the left end keep this stable when the piece is far longer than the stays, as they do for stiff differential
/// equations. Where a density is infinite at the left end, Gauss's nodes take their place.
/// </summary>
internal static class RenewalCollocation
{
    private const int Order = Legendre.Order;

    // From the values at the nodes to the Legendre coefficients.
    private static readonly double[][] RadauFit = DenseAlgebra.Inverse(Array.ConvertAll(Legendre.RadauNodes, Legendre.Basis));
    private static readonly double[][] GaussFit = DenseAlgebra.Inverse(Array.ConvertAll(Legendre.Nodes, Legendre.Basis));

    /// <returns>For each exit, the Legendre coefficients of its frequency, and the size of the terms that the past adds to it.</returns>
    public static (double[][] Frequencies, double[] Sizes) Solve(RenewalMeasures history, AnchoredTime start, AnchoredTime end, bool isUnbounded)
    {
        var (kernels, width) = (history.Kernels, end.Past(start));
        var (nodes, fit) = isUnbounded ? (Legendre.Nodes, GaussFit) : (Legendre.RadauNodes, RadauFit);
        var times = Array.ConvertAll(nodes, x => x == 1 ? end.JustBefore : start with { Offset = start.Offset + width * (1 + x) / 2 });
        var (frequencies, sizes, feedback) = (new double[kernels.Length][], new double[kernels.Length], new double[kernels.Length][][]);
        var (system, past) = (new BlockLinearSystem(history.Chain.Sojourns.Length, Order), new double[Order]);
        for (var exit = 0; exit < kernels.Length; exit++)
        {
            var kernel = kernels[exit];
            for (var node = 0; node < Order; node++)
            {
                (past[node], var size) = history.Frequency(kernel, times[node]);
                sizes[exit] = Math.Max(sizes[exit], size);
            }

            frequencies[exit] = Array.ConvertAll(fit, row => DenseAlgebra.Dot(row, past));
            DenseAlgebra.AddScaled(system.Constants[kernel.To], 1, frequencies[exit]);
            if (history.Chain.IsEntered[kernel.From] && Feedback(kernel, start, end, times) is { } atNodes)
            {
                feedback[exit] = Fitted(fit, atNodes);
                system.Add(kernel.To, kernel.From, feedback[exit]);
            }
        }

        var entries = system.Solve(products => history.Spend(30 * products));
        for (var exit = 0; exit < kernels.Length; exit++)
        {
            for (var k = 0; feedback[exit] is not null && k < Order; k++)
            {
                frequencies[exit][k] += DenseAlgebra.Dot(feedback[exit][k], entries[kernels[exit].From]);
            }
        }

        return (frequencies, sizes);
    }

    // The last node's values go round the fit, so that a constant comes through without rounding.
    private static double[][] Fitted(double[][] fit, double[][] atNodes)
    {
        double[] last = [.. atNodes[^1]];
        Array.ForEach(atNodes, row => DenseAlgebra.AddScaled(row, -1, last));
        var coefficients = DenseAlgebra.Product(fit, atNodes);
        DenseAlgebra.AddScaled(coefficients[0], 1, last);
        return coefficients;
    }

    // The exit's frequency at each node that is due to each polynomial of entries within the piece; null if no stay is so short.
    private static double[][]? Feedback(TransitionKernel kernel, AnchoredTime start, AnchoredTime end, AnchoredTime[] times)
    {
        if (kernel.Delay is null)
        {
            return kernel.Density.Count == 0 || times[^1].Past(start, kernel.Density[0].Start) <= 0
                ? null
                : Array.ConvertAll(times, time => PiecewiseConvolution.OfBasis(start, end, kernel.Density, kernel.Chance, time));
        }

        var positions = Array.ConvertAll(times, time => time.Past(kernel.Remaining[0].End, start));
        return positions[^1] < 0 ? null : Array.ConvertAll(positions, position => position < 0
            ? new double[Order]
            : Array.ConvertAll(Legendre.Basis(2 * position / end.Past(start) - 1), value => kernel.Chance * value));
    }
}
