using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

/// <summary>
/// A <c>param</c> of a model that is built in code. Components share a parameter by using the same object, and an
/// uncertain one is then drawn once for all of them. It is immutable.
/// </summary>
/// <remarks>An argument that is out of range throws <see cref="ModelException"/>.</remarks>
public sealed class ModelParameter : ParameterFormula
{
    /// <summary>Creates a parameter. If its value is a formula in other parameters, it changes with them.</summary>
    public ModelParameter(string name, ParameterFormula value)
        : base(new Quantity.Parameter(ArgumentChecks.NonEmptyName(name), Read(value)) { IsFromCode = true })
    {
    }

    private ModelParameter(string name, string family, params (string Name, Quantity Value)[] arguments)
        : base(new Quantity.Parameter(
            ArgumentChecks.NonEmptyName(name), ParameterDistribution.Create(family, arguments))
        { IsFromCode = true })
    {
    }

    /// <summary>The name under which it is set and reported.</summary>
    public string Name => ((Quantity.Parameter)Quantity).Name;

    /// <summary>Creates an uncertain parameter with one of the distributions that a time can have.</summary>
    public static ModelParameter Uncertain(string name, Distribution distribution)
    {
        ArgumentNullException.ThrowIfNull(distribution);
        return new(name, distribution.Family.Name, distribution.Arguments);
    }

    /// <summary>Creates a lognormal parameter. The error factor is the 95th percentile over the median.</summary>
    public static ModelParameter Lognormal(string name, ParameterFormula median, ParameterFormula factor) =>
        new(name, "lognormal", ("median", Read(median)), ("factor", Read(factor)));

    /// <summary>Creates a normal parameter with this mean and standard deviation.</summary>
    public static ModelParameter Normal(string name, ParameterFormula mean, ParameterFormula sd) =>
        new(name, "normal", ("mean", Read(mean)), ("sd", Read(sd)));

    /// <summary>Creates a parameter with a beta distribution. Its mean is alpha / (alpha + beta).</summary>
    public static ModelParameter Beta(string name, ParameterFormula alpha, ParameterFormula beta) =>
        new(name, "beta", ("alpha", Read(alpha)), ("beta", Read(beta)));
}
