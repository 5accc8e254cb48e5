using System.Numerics;
using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine;

/// <summary>
/// The random numbers of one replication, from the generator xoshiro256++ (Blackman and Vigna). The state is a hash of
/// the seed and the index of the replication, so no replication depends on another.
/// </summary>
internal struct RandomStream
{
    // 2^64 divided by the golden ratio, which is the increment of SplitMix64.
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;
    private const double Ulp = 1.0 / (1L << 53);

    // The ziggurat of Marsaglia and Tsang: 256 layers of equal area under exp(−x). The lowest includes the tail.
    private const int Layers = 256;
    private const double TailStart = 7.69711747013104972, LayerArea = 0.0039496598225815572;
    private static readonly double[] Edges = ComputeLayerEdges();
    private static readonly double[] Heights = Array.ConvertAll(Edges, edge => Math.Exp(-edge));

    private ulong s0, s1, s2, s3;

    public RandomStream(long seed, long replication)
    {
        var a = Mix((ulong)seed + GoldenGamma);
        var b = Mix((ulong)replication ^ GoldenGamma);
        s0 = Mix(a + b);
        s1 = Mix(s0 + a + GoldenGamma);
        s2 = Mix(s1 + b + GoldenGamma);
        s3 = Mix(s2 + GoldenGamma);
    }

    /// <summary>Samples the uniform distribution. The result is strictly between 0 and 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Uniform() => ((long)(Next() >> 11) | 1) * Ulp;

    /// <summary>Samples the exponential distribution with mean 1, by the ziggurat method.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Exponential()
    {
        var bits = Next();
        var layer = (int)(bits & (Layers - 1));
        var x = ((long)(bits >> 11) | 1) * Ulp * Edges[layer];
        return x < Edges[layer + 1] ? x : SampleTailOrWedge(layer, x);
    }

    /// <summary>Samples the standard normal distribution, by rejection from the exponential distribution.</summary>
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

    /// <summary>Samples the gamma distribution with scale 1, by the method of Marsaglia and Tsang.</summary>
    public double Gamma(double shape)
    {
        if (shape < 1)
        {
            return Gamma(shape + 1) * Math.Exp(-Exponential() / shape);
        }

        // The constant of the squeeze test, which avoids the logarithms for most proposals.
        const double Squeeze = 0.0331;
        var d = shape - 1.0 / 3;
        var c = 1 / Math.Sqrt(9 * d);
        while (true)
        {
            var x = Normal();
            var u = Uniform();
            var v = (1 + c * x) * (1 + c * x) * (1 + c * x);
            if (v > 0 && (u < 1 - Squeeze * x * x * x * x || Math.Log(u) < x * x / 2 + d * (1 - v + Math.Log(v))))
            {
                return d * v;
            }
        }
    }

    /// <summary>Samples an index in proportion to its weight, given the cumulative sums of the weights.</summary>
    public int Choose(ReadOnlySpan<double> sums)
    {
        var target = Uniform() * sums[^1];
        var low = 0;
        var count = sums.Length;
        while (count > 1)
        {
            var half = count / 2;
            low += half & -(sums[low + half - 1] <= target ? 1 : 0);
            count -= half;
        }

        return low;
    }

    // The output function of SplitMix64.
    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    private static double[] ComputeLayerEdges()
    {
        var edges = new double[Layers + 1];
        edges[0] = LayerArea * Math.Exp(TailStart);
        edges[1] = TailStart;
        for (var layer = 1; layer < Layers - 1; layer++)
        {
            edges[layer + 1] = -Math.Log(LayerArea / edges[layer] + Math.Exp(-edges[layer]));
        }

        return edges;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Next()
    {
        var a = s0;
        var b = s1;
        var c = s2 ^ s0;
        var d = s3 ^ s1;
        var result = BitOperations.RotateLeft(a + s3, 23) + a;
        s0 = a ^ d;
        s1 = b ^ c;
        s2 = c ^ (b << 17);
        s3 = BitOperations.RotateLeft(d, 45);
        return result;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private double SampleTailOrWedge(int layer, double x)
    {
        if (layer == 0)
        {
            return TailStart + Exponential();
        }

        var height = Heights[layer] + Uniform() * (Heights[layer + 1] - Heights[layer]);
        return height < Math.Exp(-x) ? x : Exponential();
    }
}
