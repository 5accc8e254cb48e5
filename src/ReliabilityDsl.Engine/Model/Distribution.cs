using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

/// <summary>
/// The distribution of a waiting time, in whatever unit the model's other times have. Immutable, and safe to share between threads.
/// Each argument, and the mean, must lie between 1e-100 and 1e100, but a <c>min</c> or a <c>mode</c> may be 0.
/// Anything else throws <see cref="ModelException"/>.
/// </summary>
public sealed class Distribution
{
    private Distribution(DistributionFamily family, (string Name, Quantity Value)[] arguments)
    {
        Family = family;
        Arguments = arguments;
        DistributionForms.Validate(this);
        (ExactMean, Numeric) = DistributionForms.Interpret(this);
        Mean = ExactMean?.Value.ToDouble() ?? Numeric.Mean;
        DistributionForms.ValidateRange(this);
    }

    /// <summary>The mean waiting time.</summary>
    public double Mean { get; }

    internal DistributionFamily Family { get; }

    /// <summary>The arguments as written. That of <c>fixed</c> is named <c>time</c>.</summary>
    internal (string Name, Quantity Value)[] Arguments { get; }

    /// <summary>The mean, where it is a rational function of the arguments.</summary>
    internal Quantity? ExactMean { get; }

    internal NumericDistribution Numeric { get; }

    /// <summary>Exponential, with this mean: 1 over the rate.</summary>
    public static Distribution Exponential(Rational mean) => new(DistributionFamily.Exponential, [("mean", mean)]);

    /// <summary>Weibull, with survival exp(−(t / scale)^shape).</summary>
    public static Distribution Weibull(Rational shape, Rational scale) => new(DistributionFamily.Weibull, [("shape", shape), ("scale", scale)]);

    /// <summary>Gamma, with mean shape × scale.</summary>
    public static Distribution Gamma(Rational shape, Rational scale) => new(DistributionFamily.Gamma, [("shape", shape), ("scale", scale)]);

    /// <summary>Lognormal, with this mean and standard deviation of the time itself.</summary>
    public static Distribution Lognormal(Rational mean, Rational sd) => new(DistributionFamily.Lognormal, [("mean", mean), ("sd", sd)]);

    /// <summary>Uniform between two times, with min &lt; max.</summary>
    public static Distribution Uniform(Rational min, Rational max) => new(DistributionFamily.Uniform, [("min", min), ("max", max)]);

    /// <summary>Triangular between two times and densest at the mode, with min ≤ mode ≤ max and min &lt; max.</summary>
    public static Distribution Triangular(Rational min, Rational mode, Rational max) =>
        new(DistributionFamily.Triangular, [("min", min), ("mode", mode), ("max", max)]);

    /// <summary>Always this time.</summary>
    public static Distribution Fixed(Rational time) => new(DistributionFamily.Fixed, [("time", time)]);

    /// <summary>The distribution as it is written in a model.</summary>
    public override string ToString() => Family == DistributionFamily.Fixed
        ? $"fixed({Arguments[0].Value.Value})"
        : $"{DistributionForms.Name(Family)}({string.Join(", ", Arguments.Select(a => $"{a.Name} = {a.Value.Value}"))})";

    /// <summary>The names must be one of <see cref="DistributionForms.Of"/>, in any order.</summary>
    /// <exception cref="ModelException">A value is out of range; the culprit is the argument's name.</exception>
    internal static Distribution Create(DistributionFamily family, (string Name, Quantity Value)[] arguments) => new(family, arguments);

    internal Quantity? FindArgument(string name)
    {
        foreach (var argument in Arguments)
        {
            if (argument.Name == name)
            {
                return argument.Value;
            }
        }

        return null;
    }
}
