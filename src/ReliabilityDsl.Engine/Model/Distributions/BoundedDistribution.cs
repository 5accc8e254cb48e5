namespace ReliabilityDsl.Engine;

/// <summary>The base of the distributions that have a bounded density between a minimum and a maximum.</summary>
internal abstract record BoundedDistribution(double Min, double Max) : NumericDistribution
{
    public sealed override (double Min, double Max) Support => (Min, Max);

    public sealed override int ErlangStages => 0;

    public sealed override double InitialHazardExponent => 1;

    public sealed override double LengthBiasedMean => Max;

    public sealed override double TypicalTime => (Min + Max) / 2;

    public sealed override (double Cdf, double Survival) Tails(double t)
    {
        if (t <= Min)
        {
            return (0, 1);
        }

        return t >= Max ? (1, 0) : TailsInsideSupport(t);
    }

    public sealed override double LowerQuantile(double p) => Min;

    public sealed override double UpperQuantile(double p) => Max;

    public sealed override double HazardRate(double t) => Density(t) * Math.Exp(CumulativeHazard(t));

    public sealed override double SampleResidual(ref RandomStream random) =>
        random.Uniform() * SampleLengthBiased(ref random);

    /// <exception cref="ModelException">The argument <c>max</c> is not above the argument <c>min</c>.</exception>
    protected static void ValidateBounds(ArgumentValues arguments)
    {
        var min = arguments["min"].Value;
        var max = arguments["max"].Value;
        if (min >= max)
        {
            throw new ModelException($"max must be above min, but min is {min} and max is {max}", "max");
        }
    }

    protected abstract (double Cdf, double Survival) TailsInsideSupport(double t);

    // Rejection sampling: a time t is accepted with probability t / max.
    private double SampleLengthBiased(ref RandomStream random)
    {
        double time;
        do
        {
            time = Sample(ref random);
        }
        while (random.Uniform() * Max > time);
        return time;
    }
}
