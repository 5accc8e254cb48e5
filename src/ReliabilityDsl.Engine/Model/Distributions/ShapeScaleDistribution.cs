namespace ReliabilityDsl.Engine;

/// <summary>
/// The base of the Weibull and gamma distributions. Their density is proportional to t^(shape − 1) exp(−g(t)), where g
/// rises from 0 at t = 0 to 1 at t = scale.
/// </summary>
internal abstract record ShapeScaleDistribution(double Shape, double Scale) : NumericDistribution
{
    public sealed override (double Min, double Max) Support => (0, double.PositiveInfinity);

    public sealed override double BreakpointExponent => Shape - 1;

    public sealed override double InitialHazardExponent => Shape;

    protected double DensityAtZero => Shape switch
    {
        < 1 => double.PositiveInfinity,
        1 => 1 / Scale,
        _ => 0,
    };

    /// <summary>Uses rejection sampling. With a shape below 1, at least 1/e of the proposals are accepted.</summary>
    public sealed override double SampleBelow(double limit, ref RandomStream random)
    {
        double time;
        if (limit > Scale)
        {
            do
            {
                time = Sample(ref random);
            }
            while (time >= limit);
            return time;
        }

        // The proposal has a density in proportion to t^(shape − 1), and is accepted with probability exp(−g(t)).
        do
        {
            time = limit * Math.Pow(random.Uniform(), 1 / Shape);
        }
        while (random.Exponential() <= DecayExponent(time));
        return time;
    }

    /// <summary>Returns g(t).</summary>
    protected abstract double DecayExponent(double t);
}
