using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

/// <summary>The functions from which a structure function φ is written, beside the operators of <see cref="Rational"/>.</summary>
public static class Phi
{
    /// <summary>The least value: components in series.</summary>
    public static Rational Min(params Rational[] values) => values.Aggregate(Rational.Min);

    /// <summary>The largest value: components in parallel.</summary>
    public static Rational Max(params Rational[] values) => values.Aggregate(Rational.Max);

    /// <summary>The sum: capacities that add up.</summary>
    public static Rational Sum(params Rational[] values) => values.Aggregate(Rational.Zero, (sum, value) => sum + value);

    /// <summary>The product.</summary>
    public static Rational Product(params Rational[] values) => values.Aggregate(Rational.One, (product, value) => product * value);

    /// <summary>The <paramref name="k"/>-th largest value, counted from 1: k-out-of-n for binary components.</summary>
    public static Rational AtLeast(int k, params Rational[] values) => values.OrderDescending().ElementAt(k - 1);

    /// <summary>The absolute value.</summary>
    public static Rational Abs(Rational value) => value.Abs();

    /// <summary>The largest whole number that is not above the value.</summary>
    public static Rational Floor(Rational value) => value.Floor();

    /// <summary>The least whole number that is not below the value.</summary>
    public static Rational Ceil(Rational value) => value.Ceiling();

    /// <summary>The remainder, with the sign of the divisor.</summary>
    public static Rational Mod(Rational value, Rational divisor) => value - divisor * (value / divisor).Floor();

    /// <summary>A power with a whole exponent.</summary>
    public static Rational Power(Rational value, Rational exponent) => exponent.IsInteger
        ? value.Pow(exponent.Numerator)
        : throw new ArgumentOutOfRangeException(nameof(exponent), "An exponent is a whole number.");

    /// <summary>The maximum flow, given a capacity of zero or more for each link of the network.</summary>
    public static Rational MaxFlow(FlowNetwork network, params Rational[] capacities) =>
        AugmentingPaths.MaxFlow(FlowGraph.Of(network), capacities);
}
