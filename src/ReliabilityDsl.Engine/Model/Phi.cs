using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

/// <summary>
/// The functions for writing a structure function φ, in addition to the operators of <see cref="Rational"/>. All are
/// exact. In a model's lambda they are analysed and not executed. If one of them would throw for some state vector,
/// the model is invalid.
/// </summary>
public static class Phi
{
    /// <summary>The smallest value: components in series.</summary>
    /// <exception cref="ArgumentException">There are no values.</exception>
    public static Rational Min(params Rational[] values) => OneOrMore(values).Aggregate(Rational.Min);

    /// <summary>The largest value: components in parallel.</summary>
    /// <exception cref="ArgumentException">There are no values.</exception>
    public static Rational Max(params Rational[] values) => OneOrMore(values).Aggregate(Rational.Max);

    /// <summary>The sum: capacities that add up. It is 0 for no values.</summary>
    public static Rational Sum(params Rational[] values) =>
        values.Aggregate(Rational.Zero, (sum, value) => sum + value);

    /// <summary>The product. It is 1 for no values.</summary>
    public static Rational Product(params Rational[] values) =>
        values.Aggregate(Rational.One, (product, value) => product * value);

    /// <summary>The <paramref name="k"/>-th largest value, counted from 1: k-out-of-n for binary components.</summary>
    /// <exception cref="ArgumentException"><paramref name="k"/> is not between 1 and the number of values.</exception>
    public static Rational AtLeast(int k, params Rational[] values)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(k, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(k, OneOrMore(values).Length);
        return values.OrderDescending().ElementAt(k - 1);
    }

    /// <summary>The absolute value.</summary>
    public static Rational Abs(Rational value) => value.Abs();

    /// <summary>The largest whole number that is not above the value.</summary>
    public static Rational Floor(Rational value) => value.Floor();

    /// <summary>The smallest whole number that is not below the value.</summary>
    public static Rational Ceil(Rational value) => value.Ceiling();

    /// <summary>The remainder, with the sign of the divisor.</summary>
    /// <exception cref="DivideByZeroException">The divisor is zero.</exception>
    public static Rational Mod(Rational value, Rational divisor) => value.Mod(divisor);

    /// <summary>A power with a whole exponent. 0 to the power 0 is 1.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The exponent is not whole.</exception>
    /// <exception cref="DivideByZeroException">The value is zero and the exponent negative.</exception>
    /// <exception cref="LimitException">The result has more than about 4,900 digits.</exception>
    public static Rational Power(Rational value, Rational exponent) => exponent.IsInteger
        ? value.Pow(exponent.Numerator)
        : throw new ArgumentOutOfRangeException(nameof(exponent), "An exponent is a whole number.");

    /// <summary>The maximum flow from the network's sources to its sinks.</summary>
    /// <param name="network">The links, sources and sinks.</param>
    /// <param name="capacities">One for each link, in the order of the links.</param>
    /// <exception cref="ArgumentException">A capacity is negative, or the number of capacities is wrong.</exception>
    public static Rational MaxFlow(FlowNetwork network, params Rational[] capacities) => Evaluate(network, capacities);

    /// <summary>
    /// 1 if the network's first terminal reaches all its other terminals by links and nodes whose capacity is above 0,
    /// and otherwise 0. It is also 0 if the capacity of a terminal is 0.
    /// </summary>
    /// <param name="network">The links and terminals.</param>
    /// <param name="capacities">One for each link, in the order of the links.</param>
    /// <exception cref="ArgumentException">A capacity is negative, or the number of capacities is wrong.</exception>
    public static Rational Connected(ConnectivityNetwork network, params Rational[] capacities) =>
        Evaluate(network, capacities);

    private static Rational Evaluate(INetwork network, Rational[] capacities)
    {
        ArgumentNullException.ThrowIfNull(network);
        ArgumentNullException.ThrowIfNull(capacities);
        if (capacities.Length != network.Links.Length || Array.Exists(capacities, capacity => capacity.Sign < 0))
        {
            throw new ArgumentException(
                $"Each of the {network.Links.Length} links needs a capacity of zero or more.", nameof(capacities));
        }

        return network.Evaluate(capacities);
    }

    private static Rational[] OneOrMore(Rational[] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return values.Length > 0
            ? values
            : throw new ArgumentException("At least one value is needed.", nameof(values));
    }
}
