using MathNet.Numerics;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine;

/// <summary>The gamma distribution, with a density in proportion to t^(shape − 1) exp(−t / scale).</summary>
internal sealed record GammaDistribution(double Shape, double Scale) : ShapeScaleDistribution(Shape, Scale)
{
    public override double Mean => Shape * Scale;

    public override int ErlangStages => double.IsInteger(Shape) && Shape <= int.MaxValue ? (int)Shape : 0;

    public override double LengthBiasedMean => Scale * (Shape + 1);

    public override double TypicalTime => Mean;

    public override (double Cdf, double Survival) Tails(double t) => IncompleteGamma.Tails(Shape, t / Scale);

    public override double Density(double t)
    {
        if (t == 0)
        {
            return DensityAtZero;
        }

        // A ratio that has overflowed would give NaN.
        return t / Scale > 1e300 ? 0 : IncompleteGamma.Prefactor(Shape, t / Scale) / t;
    }

    public override double LowerQuantile(double p) => BisectLogTime(t => Tails(t).Cdf / p);

    public override double UpperQuantile(double p) => BisectLogTime(t => p / Tails(t).Survival);

    public override double HazardRate(double t)
    {
        var density = t == 0
            ? DensityAtZero
            : Math.Exp((Shape - 1) * Math.Log(t / Scale) - t / Scale - SpecialFunctions.GammaLn(Shape)) / Scale;
        return density * Math.Exp(CumulativeHazard(t));
    }

    public override double Sample(ref RandomStream random) => Scale * random.Gamma(Shape);

    public override double SampleResidual(ref RandomStream random) =>
        random.Uniform() * Scale * random.Gamma(Shape + 1);

    protected override double UnlimitedCumulativeHazard(double t)
    {
        // MathNet returns 0 below 1e-15, where a small shape still has probability. One term of the series is enough.
        if (t < 1e-14 * Scale)
        {
            var cdf = Math.Exp(Shape * Math.Log(t / Scale) - SpecialFunctions.GammaLn(Shape + 1));
            return CumulativeHazardFromTails(cdf, 1 - cdf);
        }

        return CumulativeHazardFromTails(
            SpecialFunctions.GammaLowerRegularized(Shape, t / Scale),
            SpecialFunctions.GammaUpperRegularized(Shape, t / Scale));
    }

    protected override double DecayExponent(double t) => t / Scale;

    // Finds a time at which an increasing function is near 1. Quantiles only place mesh points, so 25% is close enough.
    private static double BisectLogTime(Func<double, double> increasing)
    {
        // The range covers that of ClampQuantile, and the resolution is the spacing of doubles at its ends.
        const double MaxLogTime = 670, Resolution = 1e-13;
        var low = -MaxLogTime;
        var high = MaxLogTime;
        while (high - low > Resolution)
        {
            var middle = (low + high) / 2;
            var ratio = increasing(Math.Exp(middle));
            if (ratio is > 0.8 and < 1.25)
            {
                break;
            }

            if (ratio < 1)
            {
                low = Math.BitIncrement(middle);
            }
            else
            {
                high = Math.BitDecrement(middle);
            }
        }

        return ClampQuantile(Math.Exp((low + high) / 2));
    }

    /// <summary>The gamma family, which is written with its shape, and its scale, its rate or its mean.</summary>
    internal sealed class Definition() : DistributionFamily(
        "gamma",
        [DistributionArgument.Shape, DistributionArgument.Scale],
        [DistributionArgument.Shape, DistributionArgument.Rate],
        [DistributionArgument.Shape, DistributionArgument.Mean])
    {
        public override (Quantity? ExactMean, NumericDistribution Numeric) Create(ArgumentValues arguments)
        {
            var shape = arguments["shape"];
            var mean = arguments.Find("mean")
                ?? (arguments.Find("rate") is { } rate ? shape / rate : shape * arguments["scale"]);
            return (mean, new GammaDistribution(shape.Value.ToDouble(), (mean.Value / shape.Value).ToDouble()));
        }

        public override IEnumerable<Rational> GetBreakpoints(ArgumentValues arguments) => [];

        public override Rational GetArgumentScale(ArgumentValues arguments, string argumentName) =>
            arguments[argumentName].Value;
    }
}
