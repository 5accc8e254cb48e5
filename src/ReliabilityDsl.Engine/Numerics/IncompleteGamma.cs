using MathNet.Numerics;

namespace ReliabilityDsl.Engine.Numerics;

/// <summary>
/// The regularized incomplete gamma functions, with full relative precision in both tails. Those of MathNet return 0
/// below x = 1e-15, where a shape below 1 still has probability, and they lose digits as the shape grows.
/// </summary>
internal static class IncompleteGamma
{
    // From this shape on, the second term of Temme's expansion is below 1e-13.
    private const double MinAsymptoticShape = 1e7;

    // From this shape on, five terms of Stirling's series give double precision.
    private const double MinStirlingShape = 20;

    /// <summary>Returns P(a, x) and Q(a, x) = 1 − P(a, x).</summary>
    public static (double Lower, double Upper) Tails(double a, double x)
    {
        if (x <= 0 || double.IsPositiveInfinity(x))
        {
            return x <= 0 ? (0, 1) : (1, 0);
        }

        if (a > MinAsymptoticShape)
        {
            return TemmeExpansion(a, x);
        }

        var prefactor = Prefactor(a, x);
        if (x < a + 1)
        {
            var lower = prefactor == 0 ? 0 : prefactor * LowerSeries(a, x);
            return (lower, Math.Max(1 - lower, 0));
        }

        var upper = prefactor == 0 ? 0 : prefactor * UpperContinuedFraction(a, x);
        return (1 - upper, upper);
    }

    /// <summary>Returns x^a exp(−x) / Γ(a). For a large shape, Stirling's series avoids cancellation.</summary>
    public static double Prefactor(double a, double x)
    {
        if (a < MinStirlingShape)
        {
            return Math.Exp(a * Math.Log(x) - x - SpecialFunctions.GammaLn(a));
        }

        var r = 1 / (a * a);
        var stirling = (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r * (1.0 / 1680 - r / 1188)))) / a;
        return Math.Sqrt(a / Math.Tau) * Math.Exp(-a * Deviance(a, x) - stirling);
    }

    // Returns d − ln(1 + d) for d = x / a − 1. Near d = 0 it uses the Taylor series, because the two terms cancel.
    private static double Deviance(double a, double x)
    {
        // Within this radius, the terms after this degree are below the rounding error.
        const double TaylorRadius = 0.25;
        const int TaylorDegree = 28;
        var d = (x - a) / a;
        if (Math.Abs(d) > TaylorRadius)
        {
            return d - Math.Log(x / a);
        }

        var sum = 0.0;
        for (var k = TaylorDegree; k >= 2; k--)
        {
            sum = 1.0 / k - d * sum;
        }

        return d * d * sum;
    }

    private static double LowerSeries(double a, double x)
    {
        // A smaller term does not change the sum.
        const double Tolerance = 1e-17;
        var term = 1 / a;
        var sum = term;
        for (var k = 1; term > Tolerance * sum; k++)
        {
            term *= x / (a + k);
            sum += term;
        }

        return sum;
    }

    // Evaluates Legendre's continued fraction by Lentz's method.
    private static double UpperContinuedFraction(double a, double x)
    {
        // About two units in the last place of 1.
        const double Tolerance = 5e-16;
        var b = x + 1 - a;
        var c = double.PositiveInfinity;
        var d = 1 / b;
        var value = d;
        var factor = 0.0;
        for (var k = 1; Math.Abs(factor - 1) > Tolerance; k++)
        {
            b += 2;
            d = 1 / (b + k * (a - k) * d);
            c = b + k * (a - k) / c;
            factor = c * d;
            value *= factor;
        }

        return value;
    }

    // Uses the first term of Temme's uniform asymptotic expansion.
    private static (double Lower, double Upper) TemmeExpansion(double a, double x)
    {
        // Closer to x = a than this, 1/d − 1/η cancels, and its Taylor series is used.
        const double TaylorRadius = 1e-5;
        var d = (x - a) / a;
        var deviance = Deviance(a, x);
        var eta = Math.CopySign(Math.Sqrt(2 * deviance), d);
        var coefficient = Math.Abs(d) < TaylorRadius ? eta / 12 - 1.0 / 3 : 1 / d - 1 / eta;
        var correction = Math.Exp(-a * deviance) / Math.Sqrt(Math.Tau * a) * coefficient;
        var z = eta * Math.Sqrt(a / 2);
        return (SpecialFunctions.Erfc(-z) / 2 - correction, SpecialFunctions.Erfc(z) / 2 + correction);
    }
}
