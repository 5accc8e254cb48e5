namespace ReliabilityDsl.Engine;

/// <summary>The deterministic distribution: one atom that has all the probability, and no density.</summary>
internal sealed record FixedDistribution(double Time) : NumericDistribution
{
    public override double Mean => Time;

    public override (double Min, double Max) Support => (Time, Time);

    public override int ErlangStages => 0;

    // An atom is the derivative of a jump, so its exponent is one lower.
    public override double BreakpointExponent => -1;

    public override double InitialHazardExponent => 1;

    public override double LengthBiasedMean => Time;

    public override double TypicalTime => Time;

    public override (double Cdf, double Survival) Tails(double t) => t < Time ? (0, 1) : (1, 0);

    public override double Density(double t) => 0;

    public override double LowerQuantile(double p) => Time;

    public override double UpperQuantile(double p) => Time;

    public override double HazardRate(double t) => 0;

    public override double Sample(ref RandomStream random) => Time;

    public override double SampleResidual(ref RandomStream random) => random.Uniform() * Time;

    protected override double UnlimitedCumulativeHazard(double t) => t < Time ? 0 : double.PositiveInfinity;

    /// <summary>The family of fixed times, which is written with the time alone.</summary>
    internal sealed class Definition() : DistributionFamily("fixed", [DistributionArgument.PositiveTime("time")])
    {
        public override bool HasUnnamedArgument => true;

        public override (Quantity? ExactMean, NumericDistribution Numeric) Create(ArgumentValues arguments) =>
            (arguments["time"], new FixedDistribution(arguments.GetDouble("time")));

        public override IEnumerable<Rational> GetBreakpoints(ArgumentValues arguments) => arguments.Values;

        public override Rational GetArgumentScale(ArgumentValues arguments, string argumentName) =>
            arguments[argumentName].Value;
    }
}
