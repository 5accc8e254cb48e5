using MathNet.Numerics;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine;

/// <summary>The lognormal distribution: ln T is normal, with mean mu and standard deviation sigma.</summary>
internal sealed record LognormalDistribution(double Mu, double Sigma) : NumericDistribution
{
    public override double Mean => Math.Exp(Mu + Sigma * Sigma / 2);

    public override (double Min, double Max) Support => (0, double.PositiveInfinity);

    public override int ErlangStages => 0;

    // All derivatives vanish at 0, but no polynomial fits there. The value 2 was chosen by experience.
    public override double BreakpointExponent => 2;

    public override double InitialHazardExponent => 1;

    public override double LengthBiasedMean => Math.Exp(Mu + 1.5 * Sigma * Sigma);

    public override double TypicalTime => Math.Exp(Mu);

    /// <summary>The sigma for an error factor, which is the 95th percentile divided by the median.</summary>
    public static double SigmaOf(double factor) => Math.Log(factor) / Quantiles.Normal95;

    /// <summary>The ratio exp(sigma² / 2) of the mean to the median, for an error factor of 1 or more.</summary>
    /// <exception cref="ModelException">The ratio is too large for a double.</exception>
    public static Quantity MeanOverMedian(Quantity factor)
    {
        var sigma = RealFunction.Log.TryApply(factor)! / (Rational)Quantiles.Normal95;
        return RealFunction.Exp.TryApply(sigma * sigma / (Rational)2)
            ?? throw new ModelException("this factor makes the mean too large", "factor");
    }

    public override (double Cdf, double Survival) Tails(double t)
    {
        var z = Standardize(t);
        var tail = SpecialFunctions.Erfc(Math.Abs(z) / Constants.Sqrt2) / 2;
        return z < 0 ? (tail, 1 - tail) : (1 - tail, tail);
    }

    public override double Density(double t)
    {
        var z = Standardize(t);
        return t > 0 ? Math.Exp(-z * z / 2) / (Constants.Sqrt2Pi * Sigma) / t : 0;
    }

    public override double LowerQuantile(double p) => ClampQuantile(Math.Exp(Mu - LogDistanceToTail(p)));

    public override double UpperQuantile(double p) => ClampQuantile(Math.Exp(Mu + LogDistanceToTail(p)));

    public override double HazardRate(double t)
    {
        var z = Standardize(t);
        var density = t == 0 ? 0 : Math.Exp(-z * z / 2) / (t * Sigma * Constants.Sqrt2Pi);
        return density * Math.Exp(CumulativeHazard(t));
    }

    public override double Sample(ref RandomStream random) => Math.Exp(Mu + Sigma * random.Normal());

    public override double SampleResidual(ref RandomStream random) =>
        random.Uniform() * Math.Exp(Mu + Sigma * (Sigma + random.Normal()));

    protected override double UnlimitedCumulativeHazard(double t)
    {
        var x = (Math.Log(t) - Mu) / (Sigma * Constants.Sqrt2);
        return CumulativeHazardFromTails(SpecialFunctions.Erfc(-x) / 2, SpecialFunctions.Erfc(x) / 2);
    }

    private double Standardize(double t) => (Math.Log(t) - Mu) / Sigma;

    private double LogDistanceToTail(double p) => Sigma * Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * p);

    /// <summary>
    /// The lognormal family. It is written with the mean and standard deviation of T or of ln T, or with an error
    /// factor and the median or the mean.
    /// </summary>
    internal sealed class Definition() : DistributionFamily(
        "lognormal",
        [DistributionArgument.Mean, DistributionArgument.PositiveTime("sd")],
        [DistributionArgument.AnyNumber("mu"), DistributionArgument.PositiveNumber("sigma")],
        [DistributionArgument.PositiveTime("median"), DistributionArgument.PositiveNumber("factor")],
        [DistributionArgument.Mean, DistributionArgument.PositiveNumber("factor")])
    {
        public override (Quantity? ExactMean, NumericDistribution Numeric) Create(ArgumentValues arguments)
        {
            if (arguments.Find("factor") is { } factor)
            {
                return CreateWithFactor(arguments, factor);
            }

            if (arguments.Find("mean") is not { } exactMean)
            {
                return (null, new LognormalDistribution(arguments.GetDouble("mu"), arguments.GetDouble("sigma")));
            }

            var mean = exactMean.Value.ToDouble();
            var logVariance = SpecialFunctions.Log1p(Math.Pow(arguments.GetDouble("sd") / mean, 2));
            return (exactMean, new LognormalDistribution(Math.Log(mean) - logVariance / 2, Math.Sqrt(logVariance)));
        }

        public override IEnumerable<Rational> GetBreakpoints(ArgumentValues arguments) => [];

        public override Rational GetArgumentScale(ArgumentValues arguments, string argumentName) => argumentName switch
        {
            "mu" => Rational.Min(1, arguments["sigma"].Value),
            "factor" => arguments["factor"].Value - 1,
            _ => arguments[argumentName].Value,
        };

        // The mean is exp(mu + sigma² / 2).
        public override double DifferentiateLogMean(Distribution distribution, Func<string, double> derivativeOf) =>
            derivativeOf("mu") + ((LognormalDistribution)distribution.Numeric).Sigma * derivativeOf("sigma");

        private static (Quantity Mean, NumericDistribution Numeric) CreateWithFactor(
            ArgumentValues arguments, Quantity factor)
        {
            var sigma = SigmaOf(factor.Value.ToDouble());
            if (sigma <= 0)
            {
                throw new ModelException($"factor must be above 1, but it is {factor.Value}", "factor");
            }

            var mean = arguments.Find("mean") ?? arguments["median"] * MeanOverMedian(factor);
            return (mean, new LognormalDistribution(Math.Log(mean.Value.ToDouble()) - sigma * sigma / 2, sigma));
        }
    }
}
