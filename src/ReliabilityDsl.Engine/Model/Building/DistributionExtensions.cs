using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

// A number converts to both Rational and ParameterFormula. If these methods were overloads in Distribution, F# would
// reject Distribution.Fixed(2.0) as ambiguous. C# looks for an extension only if no member of the type fits.

/// <summary>
/// Creates distributions whose arguments are formulas in parameters. In C#, write <c>Distribution.Fixed(repair)</c>.
/// In F#, write <c>DistributionExtensions.Fixed(repair)</c>.
/// </summary>
public static class DistributionExtensions
{
    extension(Distribution)
    {
        /// <inheritdoc cref="Distribution.ExponentialWithMean(Rational)"/>
        public static Distribution ExponentialWithMean(ParameterFormula mean) =>
            Create(DistributionFamily.Exponential, ("mean", mean));

        /// <inheritdoc cref="Distribution.ExponentialWithRate(Rational)"/>
        public static Distribution ExponentialWithRate(ParameterFormula rate) =>
            Create(DistributionFamily.Exponential, ("rate", rate));

        /// <inheritdoc cref="Distribution.Weibull(Rational, Rational)"/>
        public static Distribution Weibull(ParameterFormula shape, ParameterFormula scale) =>
            Create(DistributionFamily.Weibull, ("shape", shape), ("scale", scale));

        /// <inheritdoc cref="Distribution.Gamma(Rational, Rational)"/>
        public static Distribution Gamma(ParameterFormula shape, ParameterFormula scale) =>
            Create(DistributionFamily.Gamma, ("shape", shape), ("scale", scale));

        /// <inheritdoc cref="Distribution.Lognormal(Rational, Rational)"/>
        public static Distribution Lognormal(ParameterFormula mean, ParameterFormula sd) =>
            Create(DistributionFamily.Lognormal, ("mean", mean), ("sd", sd));

        /// <inheritdoc cref="Distribution.Uniform(Rational, Rational)"/>
        public static Distribution Uniform(ParameterFormula min, ParameterFormula max) =>
            Create(DistributionFamily.Uniform, ("min", min), ("max", max));

        /// <inheritdoc cref="Distribution.Triangular(Rational, Rational, Rational)"/>
        public static Distribution Triangular(ParameterFormula min, ParameterFormula mode, ParameterFormula max) =>
            Create(DistributionFamily.Triangular, ("min", min), ("mode", mode), ("max", max));

        /// <inheritdoc cref="Distribution.Fixed(Rational)"/>
        public static Distribution Fixed(ParameterFormula time) => Create(DistributionFamily.Fixed, ("time", time));
    }

    private static Distribution Create(
        DistributionFamily family, params (string Name, ParameterFormula Value)[] arguments) =>
        Distribution.Create(family, Array.ConvertAll(arguments, own => (own.Name, ParameterFormula.Read(own.Value))));
}
