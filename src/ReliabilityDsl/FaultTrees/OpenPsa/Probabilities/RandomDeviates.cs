using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Numerics;
using static ReliabilityDsl.FaultTrees.ScalarTerm;

namespace ReliabilityDsl.FaultTrees;

/// <summary>The random deviates. Open-PSA uses the mean of each, except in an uncertainty analysis.</summary>
internal static class RandomDeviates
{
    /// <summary>The confidence level of an error factor in the .rel language.</summary>
    private static readonly Rational StandardLevel = new(95, 100);

    public static bool IsDeviate(string tag) =>
        tag == "histogram" || tag.EndsWith("-deviate", StringComparison.Ordinal);

    /// <summary>The distribution, for arguments that have given a mean.</summary>
    public static Deviate GetDistribution(string tag, ScalarTerm[] x, ValueDecisions decisions) => tag switch
    {
        "uniform-deviate" => new(ParameterFamily.Find("uniform", ["min", "max"])!, x),
        "normal-deviate" => new(ParameterFamily.Find("normal", ["mean", "sd"])!, x),
        "lognormal-deviate" when x.Length == 3 =>
            new(ParameterFamily.Find("lognormal", ["mean", "factor"])!, x[0], ToStandardFactor(x[1], x[2], decisions)),
        "lognormal-deviate" => new(ParameterFamily.Find("lognormal", ["mu", "sigma"])!, x),
        "gamma-deviate" => new(ParameterFamily.Find("gamma", ["shape", "scale"])!, x),
        "beta-deviate" => new(ParameterFamily.Find("beta", ["alpha", "beta"])!, x),
        _ => new(
            ParameterFamily.Histogram(x.Length / 2),
            [.. x.Skip(1).Select((term, i) => i % 2 == 0 ? term - x[Math.Max(i - 1, 0)] : term)]),
    };

    /// <summary>The mean of any deviate except a histogram. It checks the arguments.</summary>
    public static ScalarTerm GetMean(string tag, ScalarTerm[] x, ValueDecisions decisions)
    {
        switch (tag)
        {
            case "uniform-deviate":
                (x[1] - x[0]).RequireNonNegative("the upper bound minus the lower bound", decisions);
                return (x[0] + x[1]) / Constant(2);
            case "normal-deviate":
                x[1].RequireNonNegative("the standard deviation", decisions);
                return x[0];
            case "lognormal-deviate" when x.Length == 3:
                (x[1] - One).RequireNonNegative("the error factor minus 1", decisions);
                x[2].RequireProbability("the confidence level", decisions);
                return x[0].RequirePositive("the mean", decisions);
            case "lognormal-deviate":
                // The arguments are μ and σ of the logarithm, as in SCRAM.
                return OpenPsaFunctions.Exp(x[0] + x[1].RequireNonNegative("σ", decisions) * x[1] / Constant(2));
            case "gamma-deviate":
                return x[0].RequirePositive("the shape", decisions) * x[1].RequirePositive("the scale", decisions);
            default:
                return x[0].RequirePositive("alpha", decisions) / (x[0] + x[1].RequirePositive("beta", decisions));
        }
    }

    /// <summary>
    /// Returns Σ (xᵢ − xᵢ₋₁) Eᵢ / (xₙ − x₀). The arguments are x₀, and then the upper bound xᵢ and the value Eᵢ of each
    /// bin.
    /// </summary>
    public static ScalarTerm GetHistogramMean(ScalarTerm[] arguments, ValueDecisions decisions)
    {
        var sum = Zero;
        var lowerBound = arguments[0];
        for (var i = 1; i < arguments.Length; i += 2)
        {
            sum += (arguments[i] - lowerBound).RequirePositive("the width of a bin", decisions) * arguments[i + 1];
            lowerBound = arguments[i];
        }

        return sum / (lowerBound - arguments[0]);
    }

    // The error factor at the level L is exp(σ z), where z is the normal quantile of L.
    private static ScalarTerm ToStandardFactor(ScalarTerm factor, ScalarTerm level, ValueDecisions decisions)
    {
        decisions.RecordValue(level);
        if (level.Value == StandardLevel)
        {
            return factor;
        }

        if (level.Value == new Rational(1, 2))
        {
            throw new OpenPsaValueException(
                OpenPsaCode.OutOfRange, "an error factor at the confidence level 0.5 gives no spread", "write 0.95");
        }

        var exponent = level.Value.IsInteger ? 0 : Quantiles.Normal95 / Math.Abs(Quantiles.Normal(level.ToDouble()));
        return OpenPsaFunctions.Call(RealFunction.Power, factor, Constant(exponent));
    }
}
