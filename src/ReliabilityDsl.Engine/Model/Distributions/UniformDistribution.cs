namespace ReliabilityDsl.Engine;

/// <summary>The uniform distribution between a minimum and a maximum.</summary>
internal sealed record UniformDistribution(double Min, double Max) : BoundedDistribution(Min, Max)
{
    public override double Mean => (Min + Max) / 2;

    public override double BreakpointExponent => 0;

    public override double Density(double t) => t >= Min && t < Max ? 1 / (Max - Min) : 0;

    public override double Sample(ref RandomStream random) => Min + (Max - Min) * random.Uniform();

    protected override (double Cdf, double Survival) TailsInsideSupport(double t) =>
        ((t - Min) / (Max - Min), (Max - t) / (Max - Min));

    protected override double UnlimitedCumulativeHazard(double t)
    {
        var (cdf, survival) = Tails(t);
        return CumulativeHazardFromTails(cdf, survival);
    }

    /// <summary>The uniform family, which is written with its bounds.</summary>
    internal sealed class Definition()
        : DistributionFamily("uniform", [DistributionArgument.Min, DistributionArgument.Max])
    {
        public override (Quantity? ExactMean, NumericDistribution Numeric) Create(ArgumentValues arguments)
        {
            ValidateBounds(arguments);
            var mean = (arguments["min"] + arguments["max"]) / (Rational)2;
            return (mean, new UniformDistribution(arguments.GetDouble("min"), arguments.GetDouble("max")));
        }

        public override IEnumerable<Rational> GetBreakpoints(ArgumentValues arguments) => arguments.Values;

        public override Rational GetArgumentScale(ArgumentValues arguments, string argumentName) =>
            arguments["max"].Value - arguments["min"].Value;
    }
}
