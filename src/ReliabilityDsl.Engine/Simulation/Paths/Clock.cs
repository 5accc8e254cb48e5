using System.Runtime.CompilerServices;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Simulation.Paths;

/// <summary>
/// The distribution of the time until one transition, as the simulator uses it. An exponential time is sampled without
/// a virtual call, because that is the innermost loop of most simulations.
/// </summary>
internal readonly record struct Clock(NumericDistribution Distribution)
{
    /// <inheritdoc cref="NumericDistribution.MaxCumulativeHazard"/>
    public const double Certain = NumericDistribution.MaxCumulativeHazard;

    /// <summary>Times within this ratio count as equal, so that three fixed times of 0.1 end at 0.3.</summary>
    public const double SameInstant = 1 + 1e-13;

    // This is 0 for all other families.
    private readonly double exponentialMean = Distribution is ExponentialDistribution { Mean: var mean } ? mean : 0;

    public static Clock Never { get; } = new(new FixedDistribution(double.PositiveInfinity));

    public bool IsExponential => exponentialMean > 0;

    public bool IsFixed => Distribution is FixedDistribution;

    public double Mean => Distribution.Mean;

    public double CoveringMean => Distribution.LengthBiasedMean;

    public double Onset => Distribution.InitialHazardExponent;

    /// <summary>
    /// Whether an average of the hazard rate is unreliable. It has no fourth moment if the exponent is below 3/4, and
    /// no variance if it is below 1/2.
    /// </summary>
    public bool IsSteep => Onset < 0.75;

    public double UsualAge => Distribution.TypicalTime;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Draw(ref RandomStream random) =>
        IsExponential ? exponentialMean * random.Exponential() : Distribution.Sample(ref random);

    public double DrawResidual(ref RandomStream random) => Distribution.SampleResidual(ref random);

    public double DrawBelow(double limit, ref RandomStream random) => Distribution.SampleBelow(limit, ref random);

    /// <summary>Returns the probability that the clock has expired by this time.</summary>
    public double ChanceBy(double t) => ElementaryFunctions.OneMinusExpOfMinus(CumulativeHazard(t));

    public double CumulativeHazard(double t) => Distribution.CumulativeHazard(t);

    public double Hazard(double t) => Distribution.HazardRate(t);
}
