namespace ReliabilityDsl.FaultTrees;

/// <summary>The mean of each random deviate, which the format makes its value outside a study of uncertainty.</summary>
internal static class Deviates
{
    public static Term Mean(string tag, Term[] x)
    {
        switch (tag)
        {
            case "uniform-deviate":
                (x[1] - x[0]).AsPositive("the upper bound less the lower", mayBeZero: true);
                return (x[0] + x[1]) / Term.Of(2);
            case "normal-deviate":
                x[1].AsPositive("the standard deviation", mayBeZero: true);
                return x[0];
            case "lognormal-deviate" when x.Length == 3:
                (x[1] - Term.One).AsPositive("the error factor less 1", mayBeZero: true);
                x[2].AsProbability("the confidence level");
                return x[0].AsPositive("the mean");
            case "lognormal-deviate":
                return OfLogarithm(x[0], x[1]);
            case "gamma-deviate":
                return x[0].AsPositive("the shape") * x[1].AsPositive("the scale");
            default:
                return x[0].AsPositive("alpha") / (x[0] + x[1].AsPositive("beta"));
        }
    }

    /// <summary>Σ (x_i − x_{i−1}) E_i / (x_n − x_0), of x_0 and then the upper bound x_i and value E_i of each bin.</summary>
    public static Term OfHistogram(Term[] x)
    {
        var (sum, lower) = (Term.Zero, x[0]);
        for (var i = 1; i < x.Length; i += 2)
        {
            (sum, lower) = (sum + (x[i] - lower).AsPositive("the width of a bin") * x[i + 1], x[i]);
        }

        return sum / (lower - x[0]);
    }

    // Beyond the format, SCRAM reads two arguments as μ and σ of the logarithm. Others mean a mean and an error factor.
    private static Term OfLogarithm(Term mu, Term sigma) => mu.Value.Sign > 0 && sigma.Value >= 1
        ? throw new NoValueException(
            Trouble.BadCount,
            "these may be a mean and an error factor, or μ and σ of the logarithm",
            "give the mean, the error factor and its confidence level, such as 0.95")
        : Functions.Exp(mu + sigma.AsPositive("σ", mayBeZero: true) * sigma / Term.Of(2));
}
