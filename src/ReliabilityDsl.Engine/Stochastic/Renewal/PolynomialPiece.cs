using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Renewal;

/// <summary>
/// A polynomial between two instants. Positions within it count from its start. Vectors have four lanes on every processor, so that
/// all that can fuse a product with a sum round alike.
/// </summary>
internal sealed class PolynomialPiece
{
    /// <summary>A probability that need not be told from 0.</summary>
    public const double Negligible = 1e-42;

    private const int Order = Legendre.Order;

    // Row k holds the k-th Legendre polynomial in powers of x.
    private static readonly double[][] InPowers = Expand();

    // Row k holds its values at the Gauss nodes.
    private static readonly double[][] AtNodes =
        [.. Enumerable.Range(0, Order).Select(k => Array.ConvertAll(Legendre.BasisAtNodes, basis => basis[k]))];

    private readonly double[] powers = new double[Order];

    // At the Gauss nodes: forwards, and then backwards.
    private readonly double[] atNodes = new double[2 * Order];

    /// <param name="start">Where it starts.</param>
    /// <param name="end">Where the next piece starts.</param>
    /// <param name="coefficients">Of the Legendre polynomials; missing ones are 0.</param>
    public PolynomialPiece(AnchoredTime start, AnchoredTime end, ReadOnlySpan<double> coefficients)
    {
        (Start, End, Width) = (start, end, end.Past(start));
        for (var k = 0; k < coefficients.Length; k++)
        {
            DenseAlgebra.AddScaled(powers, coefficients[k], InPowers[k]);
            DenseAlgebra.AddScaled(atNodes, coefficients[k], AtNodes[k]);
        }

        Size = DenseAlgebra.L1Norm(coefficients);
        atNodes.AsSpan(0, Order).CopyTo(atNodes.AsSpan(Order));
        atNodes.AsSpan(Order).Reverse();
    }

    public AnchoredTime Start { get; }

    public AnchoredTime End { get; }

    public double Width { get; }

    /// <summary>A bound on the absolute value.</summary>
    public double Size { get; init; }

    public double At(double position) => Horner(Vector256.Create(Math.Min(2 * position / Width - 1, 1)))[0];

    /// <summary>The values at some Gauss nodes of a part of the piece, from this node on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Sample(double from, double width, int node) =>
        width == Width ? Vector256.Create(atNodes, node) : Horner(Nodes(from, width, Width, node));

    /// <summary>The same at the mirror images of those nodes, which is how a kernel meets a history.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> SampleBackwards(double from, double width, int node) =>
        width == Width ? Vector256.Create(atNodes, Order + node) : Horner(Nodes(from + width, -width, Width, node));

    /// <summary>Adds its share to the Legendre coefficients of a wider piece, in which it starts at this position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddMoments(double[] coefficients, double position, double whole)
    {
        if (Size > 0)
        {
            var moments = new LegendreMoments(stackalloc Vector256<double>[Order]);
            for (var node = 0; node < Order; node += Vector256<double>.Count)
            {
                moments.Add(Nodes(position, Width, whole, node), Vector256.Create(Legendre.Weights, node) * Sample(0, Width, node));
            }

            for (var k = 0; k < Order; k++)
            {
                coefficients[k] += (k + 0.5) * (Width / whole) * moments[k];
            }
        }
    }

    /// <summary>Some Gauss nodes of a part of a whole, on the scale where the whole is [−1, 1].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Nodes(double from, double width, double whole, int node) =>
        Vector256.Create(Legendre.Nodes, node) * (width / whole) + Vector256.Create((2 * from + width) / whole - 1);

    private static double[][] Expand()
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

    // The terms of a good fit fall so fast that powers of x lose no digits. Even and odd ones run side by side.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<double> Horner(Vector256<double> x)
    {
        var (terms, square) = (powers, x * x);
        var (odd, even) = (Vector256.Create(terms[Order - 1]), Vector256.Create(terms[Order - 2]));
        for (var k = Order - 4; k >= 0; k -= 2)
        {
            odd = Vector256.MultiplyAddEstimate(odd, square, Vector256.Create(terms[k + 1]));
            even = Vector256.MultiplyAddEstimate(even, square, Vector256.Create(terms[k]));
        }

        return Vector256.MultiplyAddEstimate(odd, x, even);
    }
}
