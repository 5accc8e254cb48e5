using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ReliabilityDsl.Engine.Numerics;

/// <summary>Accumulates Σ weight × P(k, x) for each Legendre polynomial P(k), one SIMD vector at a time.</summary>
/// <param name="sums">One vector of zeros for each polynomial.</param>
internal readonly ref struct LegendreMoments(Span<Vector256<double>> sums)
{
    private static readonly double[] Ratios = [.. Enumerable.Range(0, Legendre.Order).Select(k => k / (k + 1.0))];

    private readonly Span<Vector256<double>> sums = sums;

    public double this[int k] => Vector256.Sum(sums[k]);

    // Bonnet's recurrence: P(k + 1) = (1 + r) x P(k) − r P(k − 1), where r = k / (k + 1).
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Vector256<double> x, Vector256<double> weights)
    {
        var ratios = Ratios;
        var previous = Vector256<double>.Zero;
        var term = weights;
        for (var k = 0; k < sums.Length; k++)
        {
            sums[k] += term;
            (previous, term) = (term, Vector256.MultiplyAddEstimate(x * (1 + ratios[k]), term, previous * -ratios[k]));
        }
    }
}
