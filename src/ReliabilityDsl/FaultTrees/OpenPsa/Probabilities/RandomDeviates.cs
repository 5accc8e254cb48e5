using static ReliabilityDsl.FaultTrees.ScalarTerm;

namespace ReliabilityDsl.FaultTrees;

/// <summary>The means of the random deviates. Open-PSA uses the mean, except in an uncertainty analysis.</summary>
internal static class RandomDeviates
{
    public static ScalarTerm GetMean(string tag, ScalarTerm[] x)
    {
        switch (tag)
        {
            case "uniform-deviate":
                (x[1] - x[0]).RequireNonNegative("the upper bound minus the lower bound");
                return (x[0] + x[1]) / Constant(2);
            case "normal-deviate":
                x[1].RequireNonNegative("the standard deviation");
                return x[0];
            case "lognormal-deviate" when x.Length == 3:
                (x[1] - One).RequireNonNegative("the error factor minus 1");
                x[2].RequireProbability("the confidence level");
                return x[0].RequirePositive("the mean");
            case "lognormal-deviate":
                return GetLognormalMean(x[0], x[1]);
            case "gamma-deviate":
                return x[0].RequirePositive("the shape") * x[1].RequirePositive("the scale");
            default:
                return x[0].RequirePositive("alpha") / (x[0] + x[1].RequirePositive("beta"));
        }
    }

    /// <summary>
    /// Returns Σ (xᵢ − xᵢ₋₁) Eᵢ / (xₙ − x₀). The arguments are x₀, and then the upper bound xᵢ and the value Eᵢ of each
    /// bin.
    /// </summary>
    public static ScalarTerm GetHistogramMean(ScalarTerm[] arguments)
    {
        var sum = Zero;
        var lowerBound = arguments[0];
        for (var i = 1; i < arguments.Length; i += 2)
        {
            sum += (arguments[i] - lowerBound).RequirePositive("the width of a bin") * arguments[i + 1];
            lowerBound = arguments[i];
        }

        return sum / (lowerBound - arguments[0]);
    }

    // The format has no form with two arguments. SCRAM reads them as μ and σ of the logarithm, and other tools as a
    // mean and an error factor.
    private static ScalarTerm GetLognormalMean(ScalarTerm mu, ScalarTerm sigma)
    {
        if (mu.Value.Sign > 0 && sigma.Value >= 1)
        {
            throw new OpenPsaValueException(
                OpenPsaCode.WrongArgumentCount,
                "two arguments are ambiguous: they may be a mean and an error factor, or μ and σ of the logarithm",
                "give the mean, the error factor and its confidence level, such as 0.95");
        }

        return OpenPsaFunctions.Exp(mu + sigma.RequireNonNegative("σ") * sigma / Constant(2));
    }
}
