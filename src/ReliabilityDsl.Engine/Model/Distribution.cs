using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

/// <summary>
/// The probability distribution of a time, such as a time to failure or a repair time. It uses the same unit of time as
/// the rest of the model.
/// </summary>
/// <remarks>
/// Each argument and the mean must lie between 1e-100 and 1e100, except that <c>min</c> and <c>mode</c> may be 0. Any
/// other value causes a <see cref="ModelException"/>. This type is immutable and thread-safe.
/// </remarks>
public sealed class Distribution
{
    private Distribution(DistributionFamily family, params (string Name, Quantity Value)[] arguments)
    {
        Family = family;
        Arguments = arguments;
        foreach (var (name, quantity) in arguments)
        {
            family.GetArgument(name).Validate(quantity.Value);
        }

        (ExactMean, Numeric) = family.Create(ArgumentValues);
        Mean = ExactMean?.Value.ToDouble() ?? Numeric.Mean;
        if (Mean is not (>= DistributionArgument.MinMagnitude and <= DistributionArgument.MaxMagnitude))
        {
            throw ArgumentValues.CreateRangeError();
        }
    }

    /// <summary>Gets the mean of the time.</summary>
    public double Mean { get; }

    internal DistributionFamily Family { get; }

    /// <summary>The arguments as they are written. The argument of <c>fixed</c> has the name <c>time</c>.</summary>
    internal (string Name, Quantity Value)[] Arguments { get; }

    /// <summary>The mean if it is a rational function of the arguments, and otherwise null.</summary>
    internal Quantity? ExactMean { get; }

    /// <summary>The distribution in floating-point parameters, with its functions and samplers.</summary>
    internal NumericDistribution Numeric { get; }

    internal bool IsFixed => Numeric is FixedDistribution;

    internal bool IsExponential => Numeric is ExponentialDistribution;

    /// <summary>The exact times at which there is an atom, or a jump or a kink in the density.</summary>
    internal IEnumerable<Rational> Breakpoints => Family.GetBreakpoints(ArgumentValues);

    private ArgumentValues ArgumentValues => new(Arguments);

    /// <summary>
    /// Returns the exponential distribution with this mean, not this rate. <see cref="ExponentialWithMean(Rational)"/>
    /// does the same under a clearer name.
    /// </summary>
    public static Distribution Exponential(Rational mean) => ExponentialWithMean(mean);

    /// <summary>Returns the exponential distribution with this mean, such as an MTTF or an MTTR.</summary>
    public static Distribution ExponentialWithMean(Rational mean) =>
        new(DistributionFamily.Exponential, ("mean", mean));

    /// <summary>Returns the exponential distribution with this constant hazard rate. Its mean is 1 / rate.</summary>
    public static Distribution ExponentialWithRate(Rational rate) =>
        new(DistributionFamily.Exponential, ("rate", rate));

    /// <summary>Returns the Weibull distribution with the survival function exp(−(t / scale)^shape).</summary>
    public static Distribution Weibull(Rational shape, Rational scale) =>
        new(DistributionFamily.Weibull, ("shape", shape), ("scale", scale));

    /// <summary>Returns the gamma distribution with this shape and scale. Its mean is shape × scale.</summary>
    public static Distribution Gamma(Rational shape, Rational scale) =>
        new(DistributionFamily.Gamma, ("shape", shape), ("scale", scale));

    /// <summary>
    /// Returns the lognormal distribution with this mean and standard deviation. Both describe the time itself, not its
    /// logarithm.
    /// </summary>
    public static Distribution Lognormal(Rational mean, Rational sd) =>
        new(DistributionFamily.Lognormal, ("mean", mean), ("sd", sd));

    /// <summary>Returns the uniform distribution between two times, where min &lt; max.</summary>
    public static Distribution Uniform(Rational min, Rational max) =>
        new(DistributionFamily.Uniform, ("min", min), ("max", max));

    /// <summary>
    /// Returns the triangular distribution between two times, whose density is highest at the mode. The arguments must
    /// satisfy min ≤ mode ≤ max and min &lt; max.
    /// </summary>
    public static Distribution Triangular(Rational min, Rational mode, Rational max) =>
        new(DistributionFamily.Triangular, ("min", min), ("mode", mode), ("max", max));

    /// <summary>Returns the deterministic distribution that always gives this time.</summary>
    public static Distribution Fixed(Rational time) => new(DistributionFamily.Fixed, ("time", time));

    /// <summary>Returns the distribution as it is written in a model.</summary>
    public override string ToString()
    {
        var arguments = Arguments.Select(argument =>
            Family.HasUnnamedArgument ? $"{argument.Value.Value}" : $"{argument.Name} = {argument.Value.Value}");
        return $"{Family.Name}({string.Join(", ", arguments)})";
    }

    /// <summary>The names must be one of the <see cref="DistributionFamily.ArgumentForms"/>, in any order.</summary>
    /// <exception cref="ModelException">A value is out of range. The exception names the argument.</exception>
    internal static Distribution Create(DistributionFamily family, (string Name, Quantity Value)[] arguments) =>
        new(family, arguments);

    /// <inheritdoc cref="ArgumentValues.Find"/>
    internal Quantity? FindArgument(string name) => ArgumentValues.Find(name);

    /// <inheritdoc cref="DistributionFamily.GetArgumentScale"/>
    internal Rational GetArgumentScale(string name) => Family.GetArgumentScale(ArgumentValues, name);

    /// <summary>Returns the derivative of the mean, given the derivatives of the quantities that define it.</summary>
    internal double DifferentiateMean(Func<Quantity, Rational> derivativeOf) => ExactMean is { } mean
        ? derivativeOf(mean).ToDouble()
        : Mean * Family.DifferentiateLogMean(this, name => derivativeOf(ArgumentValues[name]).ToDouble());

    /// <summary>The same family with each argument replaced.</summary>
    /// <exception cref="ModelException">An argument is then out of range.</exception>
    internal Distribution Map(Func<Quantity, Quantity> map) =>
        Create(Family, Array.ConvertAll(Arguments, argument => (argument.Name, map(argument.Value))));
}
