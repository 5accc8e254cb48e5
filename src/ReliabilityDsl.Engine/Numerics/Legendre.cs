namespace ReliabilityDsl.Engine.Numerics;

/// <summary>
/// Polynomials on [−1, 1] in the Legendre basis, and the Gauss-Legendre rule that integrates their products exactly.
/// </summary>
internal static class Legendre
{
    /// <summary>The number of coefficients of a polynomial, and the number of nodes.</summary>
    public const int Order = 16;

    /// <summary>The Gauss nodes, in ascending order.</summary>
    public static readonly double[] Nodes = FindRoots(x => Evaluate(Order, x));

    /// <summary>The Gauss weights. Christoffel's sum is used, as it is less sensitive to rounded nodes.</summary>
    public static readonly double[] Weights =
        Array.ConvertAll(Nodes, x => 1 / Basis(x).Select((p, k) => (k + 0.5) * p * p).Sum());

    /// <summary>The point −1, followed by the nodes of the Radau rule that includes the point 1.</summary>
    public static readonly double[] RadauNodes =
        [-1, .. FindRoots(x => (Evaluate(Order - 1, x) - Evaluate(Order - 2, x)) / (1 - x)), 1];

    public static readonly double[][] BasisAtNodes = Array.ConvertAll(Nodes, Basis);

    /// <summary>Returns the value at x of each polynomial of the basis.</summary>
    public static double[] Basis(double x)
    {
        var values = new double[Order];
        values[0] = 1;
        values[1] = x;
        for (var k = 2; k < Order; k++)
        {
            values[k] = ((2 * k - 1) * x * values[k - 1] - (k - 1) * values[k - 2]) / k;
        }

        return values;
    }

    /// <summary>Returns the coefficients of the polynomial that has these values at the <see cref="Nodes"/>.</summary>
    public static double[] Interpolate(ReadOnlySpan<double> values)
    {
        var coefficients = new double[Order];
        for (var node = 0; node < Order; node++)
        {
            DenseAlgebra.AddScaled(coefficients, Weights[node] * values[node], BasisAtNodes[node]);
        }

        for (var k = 0; k < Order; k++)
        {
            coefficients[k] *= k + 0.5;
        }

        return coefficients;
    }

    /// <summary>Estimates the error of interpolating a smooth function, from the last two coefficients.</summary>
    public static double TruncationError(double[] coefficients) =>
        Math.Abs(coefficients[Order - 1]) + Math.Abs(coefficients[Order - 2]);

    private static double Evaluate(int degree, double x)
    {
        var previous = 1.0;
        var value = x;
        for (var k = 2; k <= degree; k++)
        {
            (previous, value) = (value, ((2 * k - 1) * x * value - (k - 1) * previous) / k);
        }

        return value;
    }

    // The roots are spaced like the cosines of evenly spaced angles, so a finer grid of angles separates them.
    private static double[] FindRoots(Func<double, double> polynomial)
    {
        const int Intervals = 4 * Order + 1;
        var roots = new List<double>();
        for (var i = 1; i < Intervals - 1; i++)
        {
            var low = -Math.Cos(Math.PI * i / Intervals);
            var high = -Math.Cos(Math.PI * (i + 1) / Intervals);
            if (polynomial(low) < 0 != polynomial(high) < 0)
            {
                roots.Add(Bisect(polynomial, low, high));
            }
        }

        return [.. roots];
    }

    private static double Bisect(Func<double, double> polynomial, double low, double high)
    {
        var isNegativeAtLow = polynomial(low) < 0;
        for (var middle = (low + high) / 2; low < middle && middle < high; middle = (low + high) / 2)
        {
            (low, high) = polynomial(middle) < 0 == isNegativeAtLow ? (middle, high) : (low, middle);
        }

        return Math.Abs(polynomial(low)) < Math.Abs(polynomial(high)) ? low : high;
    }
}
