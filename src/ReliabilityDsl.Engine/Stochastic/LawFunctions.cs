using MathNet.Numerics;
using ReliabilityDsl.Engine.Numerics;
using static ReliabilityDsl.Engine.NumericDistribution;

namespace ReliabilityDsl.Engine.Stochastic;

/// <summary>Distribution functions that keep their digits in both tails. All are continuous from the right, for t ≥ 0.</summary>
internal static class LawFunctions
{
    /// <summary>P(T ≤ t) and P(T > t).</summary>
    public static (double Ended, double Survival) Tails(this NumericDistribution law, double t) => law switch
    {
        Exponential e => OfHazard(t / e.Scale),
        Weibull w => OfHazard(Power(t, w.Scale, w.Shape)),
        Gamma g => IncompleteGamma.Tails(g.Shape, t / g.Scale),
        Lognormal n => OfNormal((Math.Log(t) - n.Mu) / n.Sigma),
        Uniform u => (Math.Clamp((t - u.Min) / (u.Max - u.Min), 0, 1), Math.Clamp((u.Max - t) / (u.Max - u.Min), 0, 1)),
        Triangular r => t <= r.Min ? (0, 1) : t >= r.Max ? (1, 0) : OfTriangle(r, t),
        _ => t < law.Mean ? (0, 1) : (1, 0),
    };

    /// <summary>The density; 0 for a fixed time, and infinite at 0 for a shape below 1.</summary>
    public static double Density(this NumericDistribution law, double t) => law switch
    {
        Exponential e => Math.Exp(-t / e.Scale) / e.Scale,
        Weibull w when t == 0 => AtZero(w.Shape, w.Scale),
        Weibull w => Power(t, w.Scale, w.Shape) is var hazard and < 750 ? w.Shape * hazard * Math.Exp(-hazard) / t : 0,
        Gamma g => t == 0 ? AtZero(g.Shape, g.Scale) : t / g.Scale > 1e300 ? 0 : IncompleteGamma.Front(g.Shape, t / g.Scale) / t,
        Lognormal n when t > 0 && (Math.Log(t) - n.Mu) / n.Sigma is var z => Math.Exp(-z * z / 2) / (Constants.Sqrt2Pi * n.Sigma) / t,
        Uniform u when t >= u.Min && t < u.Max => 1 / (u.Max - u.Min),
        Triangular r when t >= r.Min && t < r.Max =>
            2 / (r.Max - r.Min) * (t < r.Mode ? (t - r.Min) / (r.Mode - r.Min) : (r.Max - t) / (r.Max - r.Mode)),
        _ => 0,
    };

    /// <summary>The first and the last possible time.</summary>
    public static (double First, double Last) Support(this NumericDistribution law) => law switch
    {
        Uniform u => (u.Min, u.Max),
        Triangular r => (r.Min, r.Max),
        Fixed f => (f.Time, f.Time),
        _ => (0, double.PositiveInfinity),
    };

    /// <summary>About the time by which this small share has ended, or the first possible one.</summary>
    public static double Early(this NumericDistribution law, double share) => law switch
    {
        Uniform or Triangular or Fixed => law.Support().First,
        _ => Quantile(law, share, fromAbove: false),
    };

    /// <summary>About the time that this small share survives, or the last possible one.</summary>
    public static double Late(this NumericDistribution law, double share) => law switch
    {
        Uniform or Triangular or Fixed => law.Support().Last,
        _ => Quantile(law, share, fromAbove: true),
    };

    private static double Quantile(NumericDistribution law, double share, bool fromAbove)
    {
        var hazard = fromAbove ? -Math.Log(share) : share < 1e-8 ? share : -Math.Log(1 - share);
        var time = law switch
        {
            Exponential e => e.Scale * hazard,
            Weibull w => w.Scale * Math.Pow(hazard, 1 / w.Shape),
            Lognormal n => Math.Exp(n.Mu + (fromAbove ? 1 : -1) * n.Sigma * Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * share)),
            _ => Bisect(law, share, fromAbove),
        };
        return Math.Clamp(time, 1e-290, 1e290);
    }

    private static double Bisect(NumericDistribution law, double share, bool fromAbove)
    {
        var (low, high) = (-670.0, 670.0);
        while (high - low > 1e-13)
        {
            var middle = (low + high) / 2;
            var (ended, survival) = law.Tails(Math.Exp(middle));
            var excess = fromAbove ? share / survival : ended / share;
            if (excess is > 0.8 and < 1.25)
            {
                break;
            }

            (low, high) = excess < 1 ? (Math.BitIncrement(middle), high) : (low, Math.BitDecrement(middle));
        }

        return Math.Exp((low + high) / 2);
    }

    // The ratio alone may leave the range of a double where its power does not.
    private static double Power(double t, double scale, double shape) =>
        t / scale is var ratio and > 1e-300 and < 1e300 ? Math.Pow(ratio, shape) : Math.Exp(shape * (Math.Log(t) - Math.Log(scale)));

    private static double AtZero(double shape, double scale) => shape < 1 ? double.PositiveInfinity : shape == 1 ? 1 / scale : 0;

    private static (double, double) OfHazard(double hazard) => (ElementaryFunctions.OneMinusExpOfMinus(hazard), Math.Exp(-hazard));

    private static (double, double) OfNormal(double z)
    {
        var tail = SpecialFunctions.Erfc(Math.Abs(z) / Constants.Sqrt2) / 2;
        return z < 0 ? (tail, 1 - tail) : (1 - tail, tail);
    }

    // The side that holds the mode is a triangle and a trapezium, so neither tail is 1 less the other.
    private static (double, double) OfTriangle(Triangular r, double t)
    {
        var (width, height) = (r.Max - r.Min, r.Density(t));
        var between = Math.Abs(t - r.Mode) * (height / 2 + 1 / width);
        return t < r.Mode
            ? ((t - r.Min) * height / 2, between + (r.Max - r.Mode) / width)
            : (between + (r.Mode - r.Min) / width, (r.Max - t) * height / 2);
    }
}
