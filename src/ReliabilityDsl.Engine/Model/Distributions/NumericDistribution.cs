using MathNet.Numerics;

namespace ReliabilityDsl.Engine;

/// <summary>
/// The distribution of a time T ≥ 0 in floating-point parameters, with all that the solvers and the simulator need.
/// Its functions take a time t ≥ 0, and are continuous from the right.
/// </summary>
/// <remarks>
/// The solvers use <see cref="Tails"/> and <see cref="Density"/>, and the simulator uses the hazard functions. A family
/// may compute the two groups by different formulas, so that each method checks the other.
/// </remarks>
internal abstract record NumericDistribution
{
    /// <summary>The cumulative hazard at which the survival counts as zero. Its exp(−700) is a normal double.</summary>
    public const double MaxCumulativeHazard = 700;

    public abstract double Mean { get; }

    /// <summary>The smallest and the largest possible time.</summary>
    public abstract (double Min, double Max) Support { get; }

    public bool IsBounded => double.IsFinite(Support.Max);

    /// <summary>The phase-type form: T is the sum of this many equal exponential times. It is 0 if T is not.</summary>
    public abstract int ErlangStages { get; }

    /// <summary>
    /// How smooth the density is at its breakpoints b, and at b = 0: the smallest exponent r of a term (t − b)^r that
    /// starts there. It is 0 for a jump and 1 for a kink.
    /// </summary>
    public abstract double BreakpointExponent { get; }

    /// <summary>Whether the density needs a graded mesh at the start of the support to keep its small values.</summary>
    public virtual bool NeedsGradedMesh => false;

    /// <summary>Near t = 0, the cumulative hazard is at most a multiple of t to this power.</summary>
    public abstract double InitialHazardExponent { get; }

    /// <summary>E T² / E T, the mean of the sojourn that covers a random time. It may be an upper bound.</summary>
    public abstract double LengthBiasedMean { get; }

    /// <summary>A time in the central part of the distribution.</summary>
    public abstract double TypicalTime { get; }

    /// <summary>Returns P(T ≤ t) and P(T > t), each with full relative precision.</summary>
    public abstract (double Cdf, double Survival) Tails(double t);

    /// <summary>Returns the density. It leaves out atoms, and it may be infinite at t = 0.</summary>
    public abstract double Density(double t);

    /// <summary>Returns the density at anchor + offset, where the offset may be too small to change the sum.</summary>
    public virtual double DensityNear(double anchor, double offset) => Density(anchor + offset);

    /// <summary>Returns about the time t with P(T ≤ t) = p for a small p, or the start of a bounded support.</summary>
    public abstract double LowerQuantile(double p);

    /// <summary>Returns about the time t with P(T > t) = p for a small p, or the end of a bounded support.</summary>
    public abstract double UpperQuantile(double p);

    /// <summary>Returns −ln P(T > t), but at most <see cref="MaxCumulativeHazard"/>.</summary>
    public double CumulativeHazard(double t) => Math.Min(MaxCumulativeHazard, UnlimitedCumulativeHazard(t));

    /// <summary>Returns the density divided by the survival function.</summary>
    public abstract double HazardRate(double t);

    public abstract double Sample(ref RandomStream random);

    /// <summary>
    /// Samples the residual life from the equilibrium distribution. That is a uniform fraction of a time that is
    /// sampled with a probability in proportion to its length.
    /// </summary>
    public abstract double SampleResidual(ref RandomStream random);

    /// <summary>
    /// Samples T given that T is below a limit. A family must override this if its
    /// <see cref="InitialHazardExponent"/> can be below 1.
    /// </summary>
    public virtual double SampleBelow(double limit, ref RandomStream random) =>
        throw new NotSupportedException($"{GetType().Name} does not define how to sample below a limit.");

    /// <summary>Takes the logarithm from the smaller tail, which is the more precise one.</summary>
    protected static double CumulativeHazardFromTails(double cdf, double survival) =>
        cdf < 0.5 ? -SpecialFunctions.Log1p(-cdf) : -Math.Log(survival);

    /// <summary>Returns −ln(1 − p). For p below 1e-8, p itself is more precise than the logarithm.</summary>
    protected static double CumulativeHazardFromCdf(double p) => p < 1e-8 ? p : -Math.Log(1 - p);

    /// <summary>Keeps a quantile far enough inside the range of a double to compute with it.</summary>
    protected static double ClampQuantile(double time) => Math.Clamp(time, 1e-290, 1e290);

    protected abstract double UnlimitedCumulativeHazard(double t);
}
