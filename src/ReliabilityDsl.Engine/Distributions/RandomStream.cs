using System.Numerics;
using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine;

/// <summary>The random numbers of one run: xoshiro256++ (Blackman and Vigna), keyed so that no run depends on another.</summary>
internal struct RandomStream
{
    private const ulong Golden = 0x9E3779B97F4A7C15;
    private const double Ulp = 1.0 / (1L << 53);

    // The ziggurat of Marsaglia and Tsang: 256 layers of equal area under exp(−x), the lowest with the tail.
    private const double TailStart = 7.69711747013104972, LayerArea = 0.0039496598225815572;
    private static readonly double[] Edges = LayerEdges();
    private static readonly double[] Heights = Array.ConvertAll(Edges, edge => Math.Exp(-edge));

    private ulong s0, s1, s2, s3;

    public RandomStream(long seed, long run)
    {
        var (a, b) = (Mix((ulong)seed + Golden), Mix((ulong)run ^ Golden));
        s0 = Mix(a + b);
        s1 = Mix(s0 + a + Golden);
        s2 = Mix(s1 + b + Golden);
        s3 = Mix(s2 + Golden);
    }

    /// <summary>Strictly between 0 and 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Uniform() => ((long)(Next() >> 11) | 1) * Ulp;

    /// <summary>With mean 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Exponential()
    {
        var bits = Next();
        var layer = (int)(bits & 255);
        var x = ((long)(bits >> 11) | 1) * Ulp * Edges[layer];
        return x < Edges[layer + 1] ? x : Overhang(layer, x);
    }

    /// <summary>Standard, by rejection from the exponential.</summary>
    public double Normal()
    {
        while (true)
        {
            var x = Exponential();
            if (2 * Exponential() >= (x - 1) * (x - 1))
            {
                return x * (((long)Next() >> 63) | 1);
            }
        }
    }

    /// <summary>With scale 1, by Marsaglia and Tsang's method.</summary>
    public double Gamma(double shape)
    {
        if (shape < 1)
        {
            return Gamma(shape + 1) * Math.Exp(-Exponential() / shape);
        }

        var d = shape - 1.0 / 3;
        var c = 1 / Math.Sqrt(9 * d);
        while (true)
        {
            var (x, u) = (Normal(), Uniform());
            var v = (1 + c * x) * (1 + c * x) * (1 + c * x);
            if (v > 0 && (u < 1 - 0.0331 * x * x * x * x || Math.Log(u) < x * x / 2 + d * (1 - v + Math.Log(v))))
            {
                return d * v;
            }
        }
    }

    /// <summary>An index, in proportion to weights that are given as their running sums.</summary>
    public int Choose(ReadOnlySpan<double> sums)
    {
        var target = Uniform() * sums[^1];
        var (low, count) = (0, sums.Length);
        while (count > 1)
        {
            var half = count / 2;
            low += half & -(sums[low + half - 1] <= target ? 1 : 0);
            count -= half;
        }

        return low;
    }

    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    private static double[] LayerEdges()
    {
        var edges = new double[257];
        (edges[0], edges[1]) = (LayerArea * Math.Exp(TailStart), TailStart);
        for (var layer = 1; layer < 255; layer++)
        {
            edges[layer + 1] = -Math.Log(LayerArea / edges[layer] + Math.Exp(-edges[layer]));
        }

        return edges;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Next()
    {
        var (a, b, c, d) = (s0, s1, s2 ^ s0, s3 ^ s1);
        var result = BitOperations.RotateLeft(a + s3, 23) + a;
        (s0, s1, s2, s3) = (a ^ d, b ^ c, c ^ (b << 17), BitOperations.RotateLeft(d, 45));
        return result;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private double Overhang(int layer, double x) =>
        layer == 0 ? TailStart + Exponential()
        : Heights[layer] + Uniform() * (Heights[layer + 1] - Heights[layer]) < Math.Exp(-x) ? x
        : Exponential();
}
