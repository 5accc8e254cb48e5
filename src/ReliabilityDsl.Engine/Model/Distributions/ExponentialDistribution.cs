using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine;

/// <summary>The exponential distribution, with survival function exp(−t / scale).</summary>
internal sealed record ExponentialDistribution(double Scale) : NumericDistribution
{
    public override double Mean => Scale;

    public override (double Min, double Max) Support => (0, double.PositiveInfinity);

    public override int ErlangStages => 1;

    public override double BreakpointExponent => 0;

    public override double InitialHazardExponent => 1;

    public override double LengthBiasedMean => 2 * Scale;

    public override double TypicalTime => Scale;

    public override (double Cdf, double Survival) Tails(double t) =>
        (ElementaryFunctions.OneMinusExpOfMinus(t / Scale), Math.Exp(-(t / Scale)));

    public override double Density(double t) => Math.Exp(-t / Scale) / Scale;

    public override double LowerQuantile(double p) => ClampQuantile(Scale * CumulativeHazardFromCdf(p));

    public override double UpperQuantile(double p) => ClampQuantile(Scale * -Math.Log(p));

    public override double HazardRate(double t) => 1 / Scale;

    public override double Sample(ref RandomStream random) => Scale * random.Exponential();

    public override double SampleResidual(ref RandomStream random) => Sample(ref random);

    protected override double UnlimitedCumulativeHazard(double t) => t / Scale;

    /// <summary>The exponential family, which is written with its mean or its rate.</summary>
    internal sealed class Definition()
        : DistributionFamily("exponential", [DistributionArgument.Mean], [DistributionArgument.Rate])
    {
        public override (Quantity? ExactMean, NumericDistribution Numeric) Create(ArgumentValues arguments)
        {
            var mean = arguments.Find("mean") ?? Rational.One / arguments["rate"];
            return (mean, new ExponentialDistribution(mean.Value.ToDouble()));
        }

        public override IEnumerable<Rational> GetBreakpoints(ArgumentValues arguments) => [];

        public override Rational GetArgumentScale(ArgumentValues arguments, string argumentName) =>
            arguments[argumentName].Value;
    }
}
