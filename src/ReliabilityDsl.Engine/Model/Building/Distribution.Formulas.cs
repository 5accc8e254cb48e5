using System.Runtime.CompilerServices;
using ReliabilityDsl.Engine;
using static ReliabilityDsl.ParameterFormula;

namespace ReliabilityDsl;

// A number converts to both Rational and ParameterFormula. The lower priority keeps such a call unambiguous.
public sealed partial class Distribution
{
    /// <inheritdoc cref="ExponentialWithMean(Rational)"/>
    [OverloadResolutionPriority(-1)]
    public static Distribution ExponentialWithMean(ParameterFormula mean) =>
        new(DistributionFamily.Exponential, ("mean", Read(mean)));

    /// <inheritdoc cref="ExponentialWithRate(Rational)"/>
    [OverloadResolutionPriority(-1)]
    public static Distribution ExponentialWithRate(ParameterFormula rate) =>
        new(DistributionFamily.Exponential, ("rate", Read(rate)));

    /// <inheritdoc cref="Weibull(Rational, Rational)"/>
    [OverloadResolutionPriority(-1)]
    public static Distribution Weibull(ParameterFormula shape, ParameterFormula scale) =>
        new(DistributionFamily.Weibull, ("shape", Read(shape)), ("scale", Read(scale)));

    /// <inheritdoc cref="Gamma(Rational, Rational)"/>
    [OverloadResolutionPriority(-1)]
    public static Distribution Gamma(ParameterFormula shape, ParameterFormula scale) =>
        new(DistributionFamily.Gamma, ("shape", Read(shape)), ("scale", Read(scale)));

    /// <inheritdoc cref="Lognormal(Rational, Rational)"/>
    [OverloadResolutionPriority(-1)]
    public static Distribution Lognormal(ParameterFormula mean, ParameterFormula sd) =>
        new(DistributionFamily.Lognormal, ("mean", Read(mean)), ("sd", Read(sd)));

    /// <inheritdoc cref="Uniform(Rational, Rational)"/>
    [OverloadResolutionPriority(-1)]
    public static Distribution Uniform(ParameterFormula min, ParameterFormula max) =>
        new(DistributionFamily.Uniform, ("min", Read(min)), ("max", Read(max)));

    /// <inheritdoc cref="Triangular(Rational, Rational, Rational)"/>
    [OverloadResolutionPriority(-1)]
    public static Distribution Triangular(ParameterFormula min, ParameterFormula mode, ParameterFormula max) =>
        new(DistributionFamily.Triangular, ("min", Read(min)), ("mode", Read(mode)), ("max", Read(max)));

    /// <inheritdoc cref="Fixed(Rational)"/>
    [OverloadResolutionPriority(-1)]
    public static Distribution Fixed(ParameterFormula time) => new(DistributionFamily.Fixed, ("time", Read(time)));
}
