using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine.Simulation.SamplePaths;

/// <summary>
/// The distribution of the time until one transition, as the simulator uses it. An exponential time is sampled without
/// a virtual call, because that is the innermost loop of most simulations.
/// </summary>
internal readonly record struct Clock(NumericDistribution Distribution)
{
    /// <summary>Times within this ratio count as equal, so that three fixed times of 0.1 end at 0.3.</summary>
    public const double SameInstantRatio = 1 + 1e-13;

    /// <summary>A finite stand-in for an infinite time, for arithmetic in which infinity would give NaN.</summary>
    public const double MaxTime = 1e300;

    // The hazard rate has no fourth moment if its initial exponent is below 3/4, and no variance if it is below 1/2.
    private const double MinRegularExponent = 0.75;

    // Below this fraction of the age, the difference of two cumulative hazards has lost too many digits.
    private const double MinRelativeLength = 1e-7;

    // The bisection for a length ends at this relative width, or at this length.
    private const double LengthResolution = 1e-7, MinLength = 1e-300;

    // This is 0 for all other families.
    private readonly double exponentialMean = Distribution is ExponentialDistribution { Mean: var mean } ? mean : 0;

    /// <summary>A clock that never expires.</summary>
    public static Clock Never { get; } = new(new FixedDistribution(double.PositiveInfinity));

    public bool IsExponential => exponentialMean > 0;

    public bool IsFixed => Distribution is FixedDistribution;

    public double Mean => Distribution.Mean;

    /// <summary>
    /// Returns the time of an instant that is due by the end of an interval. It is that end if only rounding separates
    /// them, so that the state after the instant gets no weight in the interval.
    /// </summary>
    public static double SnapToEnd(double time, double end) => time * SameInstantRatio >= end ? end : time;

    /// <summary>Whether the hazard rate grows so fast towards age 0 that its sample average is unreliable.</summary>
    public bool HasSingularHazard => Distribution.InitialHazardExponent < MinRegularExponent;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Sample(ref RandomStream random) =>
        IsExponential ? exponentialMean * random.Exponential() : Distribution.Sample(ref random);

    public double CumulativeHazard(double age) => Distribution.CumulativeHazard(age);

    public double HazardRate(double age) => Distribution.HazardRate(age);

    /// <summary>Returns the integral of the hazard rate over an interval of ages, however short that is.</summary>
    public double HazardOver(double age, double length)
    {
        if (IsExponential)
        {
            return length / exponentialMean;
        }

        return length < MinRelativeLength * age
            ? length * HazardRate(age + length / 2)
            : Math.Max(CumulativeHazard(age + length) - CumulativeHazard(age), 0);
    }

    /// <summary>Returns the length, up to a limit, for which <see cref="HazardOver"/> has a value.</summary>
    public double FindLength(double age, double hazard, double limit)
    {
        if (IsExponential)
        {
            return Math.Min(hazard * exponentialMean, limit);
        }

        var low = 0.0;
        var high = limit;
        while (high - low > LengthResolution * high && high > MinLength)
        {
            var middle = (low + high) / 2;
            (low, high) = HazardOver(age, middle) < hazard ? (middle, high) : (low, middle);
        }

        return high;
    }

    /// <summary>Returns the length for which <see cref="HazardOver"/> has a value, unless the time is fixed.</summary>
    public double FindLength(double age, double hazard)
    {
        var limit = Mean;
        while (HazardOver(age, limit) < hazard && limit < MaxTime)
        {
            limit *= 2;
        }

        return FindLength(age, hazard, limit);
    }

    /// <summary>Samples the time, given that it is above an age.</summary>
    public double SampleBeyond(double age, ref RandomStream random) =>
        IsFixed ? Mean : age + FindLength(age, random.Exponential());
}
