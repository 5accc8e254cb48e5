namespace ReliabilityDsl.Engine;

/// <summary>
/// A family of distributions as a model writes it: its name, its arguments, and what they mean. Each family has one
/// instance, whose class is nested in the family's <see cref="NumericDistribution"/>.
/// </summary>
/// <param name="name">The name in a model.</param>
/// <param name="forms">The sets of arguments that the family accepts.</param>
internal abstract class DistributionFamily(string name, params DistributionArgument[][] forms)
{
    public static DistributionFamily Exponential { get; } = new ExponentialDistribution.Definition();

    public static DistributionFamily Weibull { get; } = new WeibullDistribution.Definition();

    public static DistributionFamily Gamma { get; } = new GammaDistribution.Definition();

    public static DistributionFamily Lognormal { get; } = new LognormalDistribution.Definition();

    public static DistributionFamily Uniform { get; } = new UniformDistribution.Definition();

    public static DistributionFamily Triangular { get; } = new TriangularDistribution.Definition();

    public static DistributionFamily Fixed { get; } = new FixedDistribution.Definition();

    /// <summary>Every family that a model can use, in the order in which an editor offers them.</summary>
    public static DistributionFamily[] All { get; } =
        [Exponential, Weibull, Gamma, Lognormal, Uniform, Triangular, Fixed];

    public string Name => name;

    /// <summary>The sets of argument names that the family accepts.</summary>
    public string[][] ArgumentForms =>
        field ??= Array.ConvertAll(forms, form => Array.ConvertAll(form, argument => argument.Name));

    /// <summary>Whether the only argument is written without its name, as in <c>fixed(8)</c>.</summary>
    public virtual bool HasUnnamedArgument => false;

    /// <summary>Returns the unit and the range of the argument with this name.</summary>
    public DistributionArgument GetArgument(string argumentName)
    {
        foreach (var form in forms)
        {
            foreach (var argument in form)
            {
                if (argument.Name == argumentName)
                {
                    return argument;
                }
            }
        }

        throw new ArgumentException($"The family {name} has no argument {argumentName}.", nameof(argumentName));
    }

    /// <summary>Converts arguments, each of which is within its own range, to the standard parameters.</summary>
    /// <returns>The mean if it is a rational function of the arguments, and the distribution.</returns>
    /// <exception cref="ModelException">The arguments do not fit together.</exception>
    public abstract (Quantity? ExactMean, NumericDistribution Numeric) Create(ArgumentValues arguments);

    /// <summary>Returns the exact times at which there is an atom, or a jump or a kink in the density.</summary>
    public abstract IEnumerable<Rational> GetBreakpoints(ArgumentValues arguments);

    /// <summary>
    /// Returns about how far an argument must move to change the distribution clearly. It sets the step of finite
    /// differences.
    /// </summary>
    public abstract Rational GetArgumentScale(ArgumentValues arguments, string argumentName);

    /// <summary>
    /// Returns the derivative of the logarithm of the mean. A family must override this if it has a form without an
    /// exact mean.
    /// </summary>
    /// <param name="distribution">A distribution of this family without an exact mean.</param>
    /// <param name="derivativeOf">Gives the derivative of the argument with a given name.</param>
    public virtual double DifferentiateLogMean(Distribution distribution, Func<string, double> derivativeOf) =>
        throw new NotSupportedException($"The family {name} does not define the derivative of its mean.");

    public override string ToString() => name;
}
