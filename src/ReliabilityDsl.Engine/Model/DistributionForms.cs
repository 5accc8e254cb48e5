using MathNet.Numerics;

namespace ReliabilityDsl.Engine;

/// <summary>The ways to write each distribution, the ranges of their arguments, and what they mean.</summary>
internal static class DistributionForms
{
    // Sums, ratios and squares of such times stay within the range of a double.
    private const double Smallest = 1e-100, Largest = 1e100;

    public static string Name(DistributionFamily family) => family switch
    {
        DistributionFamily.Exponential => "exponential",
        DistributionFamily.Weibull => "weibull",
        DistributionFamily.Gamma => "gamma",
        DistributionFamily.Lognormal => "lognormal",
        DistributionFamily.Uniform => "uniform",
        DistributionFamily.Triangular => "triangular",
        _ => "fixed",
    };

    /// <summary>The sets of argument names that the family accepts.</summary>
    public static string[][] Of(DistributionFamily family) => family switch
    {
        DistributionFamily.Exponential => [["mean"], ["rate"]],
        DistributionFamily.Weibull => [["shape", "scale"], ["shape", "mean"]],
        DistributionFamily.Gamma => [["shape", "scale"], ["shape", "rate"], ["shape", "mean"]],
        DistributionFamily.Lognormal => [["mean", "sd"], ["mu", "sigma"]],
        DistributionFamily.Uniform => [["min", "max"]],
        DistributionFamily.Triangular => [["min", "mode", "max"]],
        _ => [["time"]],
    };

    public static void Validate(Distribution distribution)
    {
        foreach (var (name, quantity) in distribution.Arguments)
        {
            var value = quantity.Value;
            var mayBeZero = name is "min" or "mode";
            if (name != "mu" && value.Sign < (mayBeZero ? 0 : 1))
            {
                throw new ModelException($"{name} must be {(mayBeZero ? "zero or more" : "above zero")}, but it is {value}", name);
            }

            if (!value.IsZero && Math.Abs(value.ToDouble()) is < Smallest or > Largest)
            {
                throw new ModelException($"{name} must lie between 1e-100 and 1e100", name);
            }
        }

        if (distribution.FindArgument("min")?.Value is { } min && distribution.FindArgument("max")?.Value is { } max)
        {
            if (min >= max)
            {
                throw new ModelException($"max must be above min, but min is {min} and max is {max}", "max");
            }

            if (distribution.FindArgument("mode")?.Value is { } mode && (mode < min || mode > max))
            {
                throw new ModelException($"mode must lie between {min} and {max}, but it is {mode}", "mode");
            }
        }
    }

    public static void ValidateRange(Distribution distribution)
    {
        if (distribution.Mean is not (>= Smallest and <= Largest) || distribution.Numeric is NumericDistribution.Weibull { Scale: not >= Smallest })
        {
            throw new ModelException("these arguments put the mean or scale outside 1e-100 to 1e100", distribution.Arguments[0].Name);
        }
    }

    public static (Quantity? ExactMean, NumericDistribution Law) Interpret(Distribution distribution)
    {
        Quantity Exact(string name) => distribution.FindArgument(name) ?? throw new ArgumentException($"No argument {name}.", nameof(name));
        double Real(string name) => Exact(name).Value.ToDouble();

        var mean = distribution.FindArgument("mean");
        switch (distribution.Family)
        {
            case DistributionFamily.Exponential:
                mean ??= Rational.One / Exact("rate");
                return (mean, new NumericDistribution.Exponential(mean.Value.ToDouble()));
            case DistributionFamily.Weibull:
                var scale = mean is null ? Real("scale") : Real("mean") / SpecialFunctions.Gamma(1 + 1 / Real("shape"));
                return (mean, new NumericDistribution.Weibull(Real("shape"), scale));
            case DistributionFamily.Gamma:
                mean ??= distribution.FindArgument("rate") is { } rate ? Exact("shape") / rate : Exact("shape") * Exact("scale");
                return (mean, new NumericDistribution.Gamma(Real("shape"), (mean.Value / Exact("shape").Value).ToDouble()));
            case DistributionFamily.Lognormal when mean is null:
                return (null, new NumericDistribution.Lognormal(Real("mu"), Real("sigma")));
            case DistributionFamily.Lognormal:
                var variance = SpecialFunctions.Log1p(Math.Pow(Real("sd") / Real("mean"), 2));
                return (mean, new NumericDistribution.Lognormal(Math.Log(Real("mean")) - variance / 2, Math.Sqrt(variance)));
            case DistributionFamily.Uniform:
                return ((Exact("min") + Exact("max")) / (Rational)2, new NumericDistribution.Uniform(Real("min"), Real("max")));
            case DistributionFamily.Triangular:
                mean = (Exact("min") + Exact("mode") + Exact("max")) / (Rational)3;
                return (mean, new NumericDistribution.Triangular(Real("min"), Real("mode"), Real("max")));
            default:
                return (Exact("time"), new NumericDistribution.Fixed(Real("time")));
        }
    }
}
