using MathNet.Numerics;

namespace ReliabilityDsl.Engine.Numerics;

/// <summary>Quantile functions, for a probability p strictly between 0 and 1.</summary>
internal static class Quantiles
{
    /// <summary>The 95th percentile of the standard normal distribution.</summary>
    public const double Normal95 = 1.6448536269514722;

    public static double Normal(double p) => -Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * p);

    /// <summary>The quantile of the exponential distribution with mean 1.</summary>
    public static double Exponential(double p) => -SpecialFunctions.Log1p(-p);

    public static double Triangular(double min, double mode, double max, double p)
    {
        var x = p * (max - min);
        return x < mode - min ? min + Math.Sqrt(x * (mode - min)) : max - Math.Sqrt((max - min - x) * (max - mode));
    }

    /// <summary>The quantile of the gamma distribution with scale 1. It is found as y = ln x.</summary>
    public static double Gamma(double shape, double p) => Math.Exp(Invert(p, Math.Log(shape), 1 / shape, y =>
    {
        var x = Math.Exp(y);
        var (lower, upper) = IncompleteGamma.Tails(shape, x);
        return (p < 0.5 ? lower : upper, IncompleteGamma.Prefactor(shape, x));
    }));

    /// <summary>The quantile of the beta distribution. It is found as y = ln(x / (1 − x)).</summary>
    public static double Beta(double a, double b, double p)
    {
        var logBeta = SpecialFunctions.BetaLn(a, b);
        return Logistic(Invert(p, Math.Log(a / b), 1 / a + 1 / b, y =>
        {
            var x = Logistic(y);
            var complement = Logistic(-y);

            // The tail is taken at the smaller of x and 1 − x, because the larger may have been rounded to 1.
            var near = y < 0
                ? SpecialFunctions.BetaRegularized(a, b, x)
                : SpecialFunctions.BetaRegularized(b, a, complement);
            var tail = (y < 0) == (p < 0.5) ? near : 1 - near;
            return (tail, Math.Exp(a * Math.Log(x) + b * Math.Log(complement) - logBeta));
        }));
    }

    private static double Logistic(double y) => 1 / (1 + Math.Exp(-y));

    // Newton's method on the logarithm of the smaller tail, from the normal approximation. It converges because the
    // density of y is log-concave. A step that leaves the bracket is replaced by bisection.
    private static double Invert(double p, double mode, double variance, Func<double, (double Tail, double Density)> at)
    {
        // Beyond this, exp(y) leaves the range of a double. The error after a step is about the square of that step.
        const double MaxLogarithm = 700, LastStep = 1e-6;
        const int MaxSteps = 100;
        var direction = p < 0.5 ? 1 : -1;
        var target = Math.Min(p, 1 - p);
        var spread = Math.Sqrt(variance);
        var low = -MaxLogarithm;
        var high = MaxLogarithm;
        var y = Math.Clamp(mode + spread * Normal(p), low, high);
        for (var i = 0; i < MaxSteps; i++)
        {
            var (tail, density) = at(y);
            var step = direction * Math.Log(target / tail) * tail / density;
            if (Math.Abs(step) < LastStep * Math.Min(spread, 1))
            {
                return y + step;
            }

            if (direction * (target - tail) > 0)
            {
                low = y;
            }
            else
            {
                high = y;
            }

            y = y + step > low && y + step < high ? y + step : (low + high) / 2;
        }

        return y;
    }
}
