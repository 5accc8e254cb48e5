using MathNet.Numerics;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine;

/// <summary>The Weibull distribution, with survival function exp(−(t / scale)^shape).</summary>
internal sealed record WeibullDistribution(double Shape, double Scale) : ShapeScaleDistribution(Shape, Scale)
{
    // In double precision, exp(−x) is 0 for every x above this.
    private const double UnderflowExponent = 750;

    public override double Mean => Scale * SpecialFunctions.Gamma(1 + 1 / Shape);

    public override int ErlangStages => Shape == 1 ? 1 : 0;

    public override double LengthBiasedMean =>
        Scale * Math.Exp(SpecialFunctions.GammaLn(1 + 2 / Shape) - SpecialFunctions.GammaLn(1 + 1 / Shape));

    public override double TypicalTime => Scale;

    public override (double Cdf, double Survival) Tails(double t)
    {
        var power = PowerWithoutOverflow(t);
        return (ElementaryFunctions.OneMinusExpOfMinus(power), Math.Exp(-power));
    }

    public override double Density(double t)
    {
        if (t == 0)
        {
            return DensityAtZero;
        }

        var power = PowerWithoutOverflow(t);
        return power < UnderflowExponent ? Shape * power * Math.Exp(-power) / t : 0;
    }

    public override double LowerQuantile(double p) =>
        ClampQuantile(Scale * Math.Pow(CumulativeHazardFromCdf(p), 1 / Shape));

    public override double UpperQuantile(double p) => ClampQuantile(Scale * Math.Pow(-Math.Log(p), 1 / Shape));

    public override double HazardRate(double t) => Shape / Scale * Math.Pow(t / Scale, Shape - 1);

    public override double Sample(ref RandomStream random) => Scale * Math.Pow(random.Exponential(), 1 / Shape);

    public override double SampleResidual(ref RandomStream random) =>
        random.Uniform() * Scale * Math.Pow(random.Gamma(1 + 1 / Shape), 1 / Shape);

    protected override double UnlimitedCumulativeHazard(double t) => Math.Pow(t / Scale, Shape);

    protected override double DecayExponent(double t) => UnlimitedCumulativeHazard(t);

    // Returns (t / scale)^shape. The ratio may leave the range of a double even where its power does not.
    private double PowerWithoutOverflow(double t) => t / Scale is var ratio and > 1e-300 and < 1e300
        ? Math.Pow(ratio, Shape)
        : Math.Exp(Shape * (Math.Log(t) - Math.Log(Scale)));

    /// <summary>The Weibull family, which is written with its shape, and its scale or its mean.</summary>
    internal sealed class Definition() : DistributionFamily(
        "weibull",
        [DistributionArgument.Shape, DistributionArgument.Scale],
        [DistributionArgument.Shape, DistributionArgument.Mean])
    {
        public override (Quantity? ExactMean, NumericDistribution Numeric) Create(ArgumentValues arguments)
        {
            var mean = arguments.Find("mean");
            var shape = arguments.GetDouble("shape");
            var scale = mean is null
                ? arguments.GetDouble("scale")
                : mean.Value.ToDouble() / SpecialFunctions.Gamma(1 + 1 / shape);
            return scale >= DistributionArgument.MinMagnitude
                ? (mean, new WeibullDistribution(shape, scale))
                : throw arguments.CreateRangeError();
        }

        public override IEnumerable<Rational> GetBreakpoints(ArgumentValues arguments) => [];

        public override Rational GetArgumentScale(ArgumentValues arguments, string argumentName) =>
            arguments[argumentName].Value;

        // The mean is scale × Γ(1 + 1 / shape).
        public override double DifferentiateLogMean(Distribution distribution, Func<string, double> derivativeOf)
        {
            var (shape, scale) = (WeibullDistribution)distribution.Numeric;
            return derivativeOf("scale") / scale
                - SpecialFunctions.DiGamma(1 + 1 / shape) * derivativeOf("shape") / (shape * shape);
        }
    }
}
