using MathNet.Numerics;

namespace ReliabilityDsl.Engine.Numerics;

/// <summary>
/// The regularised incomplete gamma functions, with both tails relatively accurate.
/// Those of MathNet give 0 below x = 1e-15, where a shape below 1 still has mass, and lose digits as the shape grows.
/// </summary>
internal static class IncompleteGamma
{
    /// <summary>P(a, x) and Q(a, x).</summary>
    public static (double Lower, double Upper) Tails(double a, double x)
    {
        if (x <= 0 || double.IsPositiveInfinity(x))
        {
            return x <= 0 ? (0, 1) : (1, 0);
        }

        if (a > 1e7)
        {
            return Asymptotic(a, x);
        }

        var front = Prefactor(a, x);
        var tail = front == 0 ? 0 : front * (x < a + 1 ? Series(a, x) : ContinuedFraction(a, x));
        return x < a + 1 ? (tail, Math.Max(1 - tail, 0)) : (1 - tail, tail);
    }

    /// <summary>x^a e^−x / Γ(a). For a large shape, Stirling's series cancels the large terms by hand.</summary>
    public static double Prefactor(double a, double x)
    {
        if (a < 20)
        {
            return Math.Exp(a * Math.Log(x) - x - SpecialFunctions.GammaLn(a));
        }

        var r = 1 / (a * a);
        var stirling = (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r * (1.0 / 1680 - r / 1188)))) / a;
        return Math.Sqrt(a / Math.Tau) * Math.Exp(-a * Deviance(a, x) - stirling);
    }

    // d − ln(1 + d), with d = x / a − 1.
    private static double Deviance(double a, double x)
    {
        var d = (x - a) / a;
        if (Math.Abs(d) > 0.25)
        {
            return d - Math.Log(x / a);
        }

        var sum = 0.0;
        for (var k = 28; k >= 2; k--)
        {
            sum = 1.0 / k - d * sum;
        }

        return d * d * sum;
    }

    private static double Series(double a, double x)
    {
        var (term, sum) = (1 / a, 1 / a);
        for (var k = 1; term > 1e-17 * sum; k++)
        {
            term *= x / (a + k);
            sum += term;
        }

        return sum;
    }

    // Legendre's fraction, by Lentz's method.
    private static double ContinuedFraction(double a, double x)
    {
        var b = x + 1 - a;
        var (c, d, value) = (double.PositiveInfinity, 1 / b, 1 / b);
        for (var (k, factor) = (1, 0.0); Math.Abs(factor - 1) > 5e-16; k++)
        {
            b += 2;
            d = 1 / (b + k * (a - k) * d);
            c = b + k * (a - k) / c;
            factor = c * d;
            value *= factor;
        }

        return value;
    }

    // The first term of Temme's uniform expansion; the next is below 1e-13.
    private static (double Lower, double Upper) Asymptotic(double a, double x)
    {
        var (d, deviance) = ((x - a) / a, Deviance(a, x));
        var eta = Math.CopySign(Math.Sqrt(2 * deviance), d);
        var rest = Math.Exp(-a * deviance) / Math.Sqrt(Math.Tau * a) * (Math.Abs(d) < 1e-5 ? eta / 12 - 1.0 / 3 : 1 / d - 1 / eta);
        var z = eta * Math.Sqrt(a / 2);
        return (SpecialFunctions.Erfc(-z) / 2 - rest, SpecialFunctions.Erfc(z) / 2 + rest);
    }
}
