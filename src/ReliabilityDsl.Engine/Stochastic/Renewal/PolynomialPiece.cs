using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Renewal;

/// <summary>
/// A polynomial on an interval of time. A position is the distance from the start of the interval. SIMD vectors have
/// four lanes on every processor, so that all processors with fused multiply-add give the same digits.
/// </summary>
internal sealed class PolynomialPiece
{
    /// <summary>The renewal equations need not distinguish a probability this small from 0.</summary>
    public const double NegligibleProbability = 1e-42;

    /// <summary>A smaller contribution is left out. Even very many of them stay negligible.</summary>
    public const double DroppedProbability = NegligibleProbability / 1000;

    /// <summary>The absolute error that is allowed for the negligible probabilities together.</summary>
    public const double AbsoluteError = 100 * NegligibleProbability;

    private const int Order = Legendre.Order;

    // Row k is the Legendre polynomial of degree k, as coefficients of the powers of x.
    private static readonly double[][] BasisAsMonomials = ExpandBasis();

    // Row k is the Legendre polynomial of degree k, as its values at the Gauss nodes.
    private static readonly double[][] BasisAsNodeValues =
        [.. Enumerable.Range(0, Order).Select(k => Array.ConvertAll(Legendre.BasisAtNodes, basis => basis[k]))];

    private readonly double[] monomials = new double[Order];

    // The values at the Gauss nodes, followed by the same values in reverse order.
    private readonly double[] nodeValues = new double[2 * Order];

    /// <param name="start">The start of the interval.</param>
    /// <param name="end">The end of the interval, which belongs to the next piece.</param>
    /// <param name="coefficients">The Legendre coefficients. Missing ones are 0.</param>
    public PolynomialPiece(AnchoredTime start, AnchoredTime end, ReadOnlySpan<double> coefficients)
    {
        Start = start;
        End = end;
        Width = end.Minus(start);
        for (var k = 0; k < coefficients.Length; k++)
        {
            DenseAlgebra.AddScaled(monomials, coefficients[k], BasisAsMonomials[k]);
            DenseAlgebra.AddScaled(nodeValues, coefficients[k], BasisAsNodeValues[k]);
        }

        Magnitude = DenseAlgebra.L1Norm(coefficients);
        nodeValues.AsSpan(0, Order).CopyTo(nodeValues.AsSpan(Order));
        nodeValues.AsSpan(Order).Reverse();
    }

    public AnchoredTime Start { get; }

    public AnchoredTime End { get; }

    public double Width { get; }

    /// <summary>An upper bound on the absolute value.</summary>
    public double Magnitude { get; init; }

    public double Evaluate(double position) => Horner(Vector256.Create(Math.Min(2 * position / Width - 1, 1)))[0];

    /// <summary>Returns the values at four Gauss nodes of a subinterval, starting with the given node.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> AtNodes(double position, double width, int node) =>
        width == Width ? Vector256.Create(nodeValues, node) : Horner(ScaleNodes(position, width, Width, node));

    /// <summary>Returns the values at the mirror images of those nodes, as a convolution needs them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> AtMirroredNodes(double position, double width, int node) => width == Width
        ? Vector256.Create(nodeValues, Order + node)
        : Horner(ScaleNodes(position + width, -width, Width, node));

    /// <summary>Adds its projection to the Legendre coefficients of a wider interval, at the given position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddProjection(double[] coefficients, double position, double totalWidth)
    {
        if (Magnitude > 0)
        {
            var moments = new LegendreMoments(stackalloc Vector256<double>[Order]);
            for (var node = 0; node < Order; node += Vector256<double>.Count)
            {
                var weightedValues = Vector256.Create(Legendre.Weights, node) * AtNodes(0, Width, node);
                moments.Add(ScaleNodes(position, Width, totalWidth, node), weightedValues);
            }

            for (var k = 0; k < Order; k++)
            {
                coefficients[k] += (k + 0.5) * (Width / totalWidth) * moments[k];
            }
        }
    }

    /// <summary>Returns four Gauss nodes of a subinterval, on the scale where the whole interval is [−1, 1].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> ScaleNodes(double position, double width, double totalWidth, int node) =>
        Vector256.Create(Legendre.Nodes, node) * (width / totalWidth)
        + Vector256.Create((2 * position + width) / totalWidth - 1);

    private static double[][] ExpandBasis()
    {
        var rows = DenseAlgebra.Zeros(Order, Order);
        rows[0][0] = rows[1][1] = 1;
        for (var k = 2; k < Order; k++)
        {
            DenseAlgebra.AddScaled(rows[k].AsSpan(1), 2 * k - 1, rows[k - 1].AsSpan(0, k));
            DenseAlgebra.AddScaled(rows[k], 1 - k, rows[k - 2]);
            DenseAlgebra.Divide(rows[k], k);
        }

        return rows;
    }

    // Horner's scheme, with the even and the odd terms as two independent chains. The coefficients of an accepted piece
    // decay so fast that the monomial basis loses no digits.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<double> Horner(Vector256<double> x)
    {
        var terms = monomials;
        var square = x * x;
        var odd = Vector256.Create(terms[Order - 1]);
        var even = Vector256.Create(terms[Order - 2]);
        for (var k = Order - 4; k >= 0; k -= 2)
        {
            odd = Vector256.MultiplyAddEstimate(odd, square, Vector256.Create(terms[k + 1]));
            even = Vector256.MultiplyAddEstimate(even, square, Vector256.Create(terms[k]));
        }

        return Vector256.MultiplyAddEstimate(odd, x, even);
    }
}
