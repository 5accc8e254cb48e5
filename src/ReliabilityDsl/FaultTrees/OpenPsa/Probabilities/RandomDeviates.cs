using static ReliabilityDsl.FaultTrees.ScalarTerm;

namespace ReliabilityDsl.FaultTrees;

/// <summary>The means of the random deviates. Open-PSA uses the mean, except in an uncertainty analysis.</summary>
internal static class RandomDeviates
{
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
}
