using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Renewal;

/// <summary>The transition frequencies on a piece of time that has not been accepted yet.</summary>
/// <param name="Start">The start of the piece.</param>
/// <param name="End">The end of the piece.</param>
/// <param name="Frequencies">For each transition, the Legendre coefficients of its frequency.</param>
/// <param name="PastMagnitudes">For each transition, a bound on the terms that earlier pieces contribute.</param>
internal sealed record TrialPiece(AnchoredTime Start, AnchoredTime End, double[][] Frequencies, double[] PastMagnitudes)
{
    public double Width { get; } = End.Minus(Start);

    /// <summary>Returns the expected number of times that a transition occurs in this piece.</summary>
    public double ExpectedCount(int transition) => Math.Abs(Frequencies[transition][0]) * Width;
}

/// <summary>
/// One collocation step: it finds the polynomial frequencies that satisfy the Markov renewal equations at the nodes of
/// a new piece. As in stiff differential equations, Radau nodes keep the method stable when the piece is much longer
/// than the sojourns. Where a density is infinite at the start of the piece, Gauss nodes are used instead.
/// </summary>
internal static class RenewalCollocation
{
    private const int Order = Legendre.Order;

    // The work of one product of two blocks, in the unit of RenewalMeasures.Spend.
    private const int WorkPerBlockProduct = 30;

    // These matrices turn the values at the nodes into Legendre coefficients.
    private static readonly double[][] RadauInterpolation = CreateInterpolation(Legendre.RadauNodes);
    private static readonly double[][] GaussInterpolation = CreateInterpolation(Legendre.Nodes);

    public static TrialPiece Solve(RenewalMeasures measures, AnchoredTime start, AnchoredTime end, bool isSingular)
    {
        var kernels = measures.Kernels;
        var width = end.Minus(start);
        var nodes = isSingular ? Legendre.Nodes : Legendre.RadauNodes;
        var interpolation = isSingular ? GaussInterpolation : RadauInterpolation;
        var times = Array.ConvertAll(nodes, x => x == 1 ? end.JustBefore : start.Plus(width * (1 + x) / 2));

        // A frequency has a known part from earlier pieces, and a part that is linear in the entries within this one.
        var frequencies = new double[kernels.Length][];
        var pastMagnitudes = new double[kernels.Length];
        var couplings = new double[kernels.Length][][];
        var system = new BlockLinearSystem(measures.Dtmc.Sojourns.Length, Order);
        var past = new double[Order];
        for (var i = 0; i < kernels.Length; i++)
        {
            var kernel = kernels[i];
            for (var node = 0; node < Order; node++)
            {
                (past[node], var magnitude) = measures.Frequency(kernel, times[node]);
                pastMagnitudes[i] = Math.Max(pastMagnitudes[i], magnitude);
            }

            frequencies[i] = Array.ConvertAll(interpolation, row => DenseAlgebra.Dot(row, past));
            DenseAlgebra.AddScaled(system.Constants[kernel.To], 1, frequencies[i]);
            if (measures.Dtmc.IsEntered[kernel.From] && CouplingAtNodes(kernel, start, end, times) is { } atNodes)
            {
                couplings[i] = InterpolateColumns(interpolation, atNodes);
                system.Add(kernel.To, kernel.From, couplings[i]);
            }
        }

        var entries = system.Solve(products => measures.Spend(WorkPerBlockProduct * products));
        for (var i = 0; i < kernels.Length; i++)
        {
            for (var k = 0; couplings[i] is not null && k < Order; k++)
            {
                frequencies[i][k] += DenseAlgebra.Dot(couplings[i][k], entries[kernels[i].From]);
            }
        }

        return new TrialPiece(start, end, frequencies, pastMagnitudes);
    }

    private static double[][] CreateInterpolation(double[] nodes) =>
        DenseAlgebra.Inverse(Array.ConvertAll(nodes, Legendre.Basis));

    // The values at the last node are subtracted first and added afterwards, so that a constant stays exact.
    private static double[][] InterpolateColumns(double[][] interpolation, double[][] atNodes)
    {
        double[] last = [.. atNodes[^1]];
        Array.ForEach(atNodes, row => DenseAlgebra.AddScaled(row, -1, last));
        var coefficients = DenseAlgebra.Product(interpolation, atNodes);
        DenseAlgebra.AddScaled(coefficients[0], 1, last);
        return coefficients;
    }

    // Returns, for each node and each Legendre polynomial, the frequency that this polynomial of entries would cause.
    // Returns null if no sojourn that begins in the piece can also end in it.
    private static double[][]? CouplingAtNodes(
        TransitionKernel kernel, AnchoredTime start, AnchoredTime end, AnchoredTime[] times)
    {
        if (kernel.FixedDelay is null)
        {
            return kernel.Density.Count == 0 || times[^1].Minus(start, kernel.Density[0].Start) <= 0
                ? null
                : Array.ConvertAll(times, time =>
                    PiecewiseConvolution.EvaluateForBasis(start, end, kernel.Density, kernel.Probability, time));
        }

        var positions = Array.ConvertAll(times, time => time.Minus(kernel.AnchoredDelay, start));
        double[] DelayedBasis(double position) => position < 0
            ? new double[Order]
            : Array.ConvertAll(Legendre.Basis(2 * position / end.Minus(start) - 1), p => kernel.Probability * p);
        return positions[^1] < 0 ? null : Array.ConvertAll(positions, DelayedBasis);
    }
}
