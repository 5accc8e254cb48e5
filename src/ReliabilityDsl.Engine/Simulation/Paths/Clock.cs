using System.Runtime.CompilerServices;
using MathNet.Numerics;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Simulation.Paths;

/// <summary>A waiting time as plain numbers. A, B and C are scale and shape; mu and sigma; or min, max and mode.</summary>
internal readonly record struct Clock(DistributionFamily Family, double A, double B = 0, double C = 0)
{
    /// <summary>The cumulative hazard past which a survival is taken as zero.</summary>
    public const double Certain = 700;

    /// <summary>Times within this ratio are one instant: three fixed stays of 0.1 end at 0.3, whatever the rounding.</summary>
    public const double SameInstant = 1 + 1e-13;

    public static Clock Never => new(DistributionFamily.Fixed, double.PositiveInfinity);

    /// <summary>The mean of the stay that covers a random instant: E T² / E T. For bounded times, their largest value.</summary>
    public double CoveringMean => Family switch
    {
        DistributionFamily.Exponential => 2 * A,
        DistributionFamily.Weibull => A * Math.Exp(SpecialFunctions.GammaLn(1 + 2 / B) - SpecialFunctions.GammaLn(1 + 1 / B)),
        DistributionFamily.Gamma => A * (B + 1),
        DistributionFamily.Lognormal => Math.Exp(A + 1.5 * B * B),
        DistributionFamily.Fixed => A,
        _ => B,
    };

    /// <summary>At a young age the hazard is at most a multiple of age^(onset − 1).</summary>
    public double Onset => Family is DistributionFamily.Weibull or DistributionFamily.Gamma ? B : 1;

    /// <summary>Whether an average of the hazard cannot be trusted: it has no fourth moment below 3/4, and no variance below 1/2.</summary>
    public bool IsSteep => Onset < 0.75;

    /// <summary>An age in the bulk of its law.</summary>
    public double UsualAge => Family switch
    {
        DistributionFamily.Gamma => A * B,
        DistributionFamily.Lognormal => Math.Exp(A),
        DistributionFamily.Uniform or DistributionFamily.Triangular => (A + B) / 2,
        _ => A,
    };

    public static Clock Of(NumericDistribution law) => law switch
    {
        NumericDistribution.Exponential x => new(DistributionFamily.Exponential, x.Scale),
        NumericDistribution.Weibull x => new(DistributionFamily.Weibull, x.Scale, x.Shape),
        NumericDistribution.Gamma x => new(DistributionFamily.Gamma, x.Scale, x.Shape),
        NumericDistribution.Lognormal x => new(DistributionFamily.Lognormal, x.Mu, x.Sigma),
        NumericDistribution.Uniform x => new(DistributionFamily.Uniform, x.Min, x.Max),
        NumericDistribution.Triangular x => new(DistributionFamily.Triangular, x.Min, x.Max, x.Mode),
        _ => new(DistributionFamily.Fixed, law.Mean),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Draw(ref RandomStream random) => Family == DistributionFamily.Exponential ? A * random.Exponential() : DrawOther(ref random);

    /// <summary>The time left at a random instant: a uniform share of a stay that is drawn in proportion to its length.</summary>
    public double DrawResidual(ref RandomStream random) => Family switch
    {
        DistributionFamily.Exponential => Draw(ref random),
        DistributionFamily.Weibull => random.Uniform() * A * Math.Pow(random.Gamma(1 + 1 / B), 1 / B),
        DistributionFamily.Gamma => random.Uniform() * A * random.Gamma(B + 1),
        DistributionFamily.Lognormal => random.Uniform() * Math.Exp(A + B * (B + random.Normal())),
        DistributionFamily.Fixed => random.Uniform() * A,
        _ => random.Uniform() * DrawBoundedByLength(ref random),
    };

    /// <summary>A time of a steep clock, given that it lies below a limit.</summary>
    public double DrawBelow(double limit, ref RandomStream random)
    {
        // Below its scale the density is a power of the time, thinned by a factor of at least 1/e.
        while (true)
        {
            var time = limit > A ? Draw(ref random) : limit * Math.Pow(random.Uniform(), 1 / B);
            if (limit > A ? time < limit : random.Exponential() > (Family == DistributionFamily.Weibull ? Math.Pow(time / A, B) : time / A))
            {
                return time;
            }
        }
    }

    /// <summary>The chance that it has rung by then.</summary>
    public double ChanceBy(double t) => ElementaryFunctions.OneMinusExpOfMinus(CumulativeHazard(t));

    /// <summary>−ln S(t), at most <see cref="Certain"/>.</summary>
    public double CumulativeHazard(double t) => Math.Min(Certain, Family switch
    {
        DistributionFamily.Exponential => t / A,
        DistributionFamily.Weibull => Math.Pow(t / A, B),
        DistributionFamily.Fixed => t < A ? 0 : Certain,
        _ => Tails(t) is var (failed, surviving) && failed < 0.5 ? -SpecialFunctions.Log1p(-failed) : -Math.Log(surviving),
    });

    /// <summary>f(t) / S(t). A fixed time has no density, and gives zero.</summary>
    public double Hazard(double t) => Family switch
    {
        DistributionFamily.Exponential => 1 / A,
        DistributionFamily.Weibull => B / A * Math.Pow(t / A, B - 1),
        DistributionFamily.Fixed => 0,
        _ => Density(t) * Math.Exp(CumulativeHazard(t)),
    };

    private double Density(double t) => Family switch
    {
        DistributionFamily.Gamma when t == 0 => Math.Pow(0, B - 1) / A,
        DistributionFamily.Gamma => Math.Exp((B - 1) * Math.Log(t / A) - t / A - SpecialFunctions.GammaLn(B)) / A,
        DistributionFamily.Lognormal when (Math.Log(t) - A) / B is var z => t == 0 ? 0 : Math.Exp(-z * z / 2) / (t * B * Constants.Sqrt2Pi),
        _ when t < A || t >= B => 0,
        DistributionFamily.Uniform => 1 / (B - A),
        _ => 2 / (B - A) * (t < C ? (t - A) / (C - A) : (B - t) / (B - C)),
    };

    private (double Failed, double Surviving) Tails(double t)
    {
        switch (Family)
        {
            // MathNet gives 0 below 1e-15, where a small shape still has mass. The first term of the series is enough here.
            case DistributionFamily.Gamma when t < 1e-14 * A:
                var early = Math.Exp(B * Math.Log(t / A) - SpecialFunctions.GammaLn(B + 1));
                return (early, 1 - early);
            case DistributionFamily.Gamma:
                return (SpecialFunctions.GammaLowerRegularized(B, t / A), SpecialFunctions.GammaUpperRegularized(B, t / A));
            case DistributionFamily.Lognormal:
                var z = (Math.Log(t) - A) / (B * Constants.Sqrt2);
                return (SpecialFunctions.Erfc(-z) / 2, SpecialFunctions.Erfc(z) / 2);
            case var _ when t <= A || t >= B:
                return t <= A ? (0, 1) : (1, 0);
            case DistributionFamily.Uniform:
                return ((t - A) / (B - A), (B - t) / (B - A));
            default:
                var corner = Density(t) / 2 * (t < C ? t - A : B - t);
                return t < C ? (corner, 1 - corner) : (1 - corner, corner);
        }
    }

    private double DrawOther(ref RandomStream random)
    {
        switch (Family)
        {
            case DistributionFamily.Weibull:
                return A * Math.Pow(random.Exponential(), 1 / B);
            case DistributionFamily.Gamma:
                return A * random.Gamma(B);
            case DistributionFamily.Lognormal:
                return Math.Exp(A + B * random.Normal());
            case DistributionFamily.Uniform:
                return A + (B - A) * random.Uniform();
            case DistributionFamily.Triangular:
                var x = random.Uniform() * (B - A);
                return x < C - A ? A + Math.Sqrt(x * (C - A)) : B - Math.Sqrt((B - A - x) * (B - C));
            default:
                return A;
        }
    }

    private double DrawBoundedByLength(ref RandomStream random)
    {
        double stay;
        do
        {
            stay = DrawOther(ref random);
        }
        while (random.Uniform() * B > stay);
        return stay;
    }
}
