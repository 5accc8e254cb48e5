using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ReliabilityDsl.Engine.Numerics;

/// <summary>Σ weight × P(k, x) for each Legendre polynomial, gathered a vector of points at a time into sums that start at 0.</summary>
internal readonly ref struct LegendreMoments(Span<Vector256<double>> sums)
{
    private static readonly double[] Ratios = [.. Enumerable.Range(0, Legendre.Order).Select(k => k / (k + 1.0))];

    private readonly Span<Vector256<double>> sums = sums;

    public double this[int k] => Vector256.Sum(sums[k]);

    // P(k + 1) = (1 + r) x P(k) − r P(k − 1), with r = k / (k + 1).
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Vector256<double> x, Vector256<double> weights)
    {
        var (before, term, ratios) = (Vector256<double>.Zero, weights, Ratios);
        for (var k = 0; k < sums.Length; k++)
        {
            sums[k] += term;
            (before, term) = (term, Vector256.MultiplyAddEstimate(x * (1 + ratios[k]), term, before * -ratios[k]));
        }
    }
}
