namespace ReliabilityDsl.Engine.Numerics;

/// <summary>Polynomials on [−1, 1] as <see cref="Order"/> Legendre coefficients, and a Gauss rule exact for their products.</summary>
internal static class Legendre
{
    public const int Order = 16;

    /// <summary>The Gauss nodes, rising.</summary>
    public static readonly double[] Nodes = Roots(x => Last(x, Order));

    /// <summary>By Christoffel's sum, which the rounding of a node disturbs far less than it does the usual formula.</summary>
    public static readonly double[] Weights = Array.ConvertAll(Nodes, x => 1 / Basis(x).Select((p, k) => (k + 0.5) * p * p).Sum());

    /// <summary>−1, and then the nodes of Radau's rule that ends at 1.</summary>
    public static readonly double[] RadauNodes = [-1, .. Roots(x => (Last(x, Order - 1) - Last(x, Order - 2)) / (1 - x)), 1];

    public static readonly double[][] BasisAtNodes = Array.ConvertAll(Nodes, Basis);

    /// <summary>The value at x of each polynomial of the basis.</summary>
    public static double[] Basis(double x)
    {
        var values = new double[Order];
        (values[0], values[1]) = (1, x);
        for (var k = 2; k < Order; k++)
        {
            values[k] = ((2 * k - 1) * x * values[k - 1] - (k - 1) * values[k - 2]) / k;
        }

        return values;
    }

    /// <summary>The polynomial with these values at <see cref="Nodes"/>.</summary>
    public static double[] Fit(ReadOnlySpan<double> values)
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

    /// <summary>The size of the last terms, which bounds what a fit of a smooth function leaves out.</summary>
    public static double Remainder(double[] coefficients) => Math.Abs(coefficients[Order - 1]) + Math.Abs(coefficients[Order - 2]);

    private static double Last(double x, int degree)
    {
        var (before, value) = (1.0, x);
        for (var k = 2; k <= degree; k++)
        {
            (before, value) = (value, ((2 * k - 1) * x * value - (k - 1) * before) / k);
        }

        return value;
    }

    // Roots crowd towards the ends as cosines do, so an even grid of angles parts them.
    private static double[] Roots(Func<double, double> polynomial)
    {
        const int Grid = 4 * Order + 1;
        var roots = new List<double>();
        for (var cell = 1; cell < Grid - 1; cell++)
        {
            var (low, high) = (-Math.Cos(Math.PI * cell / Grid), -Math.Cos(Math.PI * (cell + 1) / Grid));
            var rises = polynomial(low) < 0;
            if (rises != polynomial(high) < 0)
            {
                for (var middle = (low + high) / 2; low < middle && middle < high; middle = (low + high) / 2)
                {
                    (low, high) = polynomial(middle) < 0 == rises ? (middle, high) : (low, middle);
                }

                roots.Add(Math.Abs(polynomial(low)) < Math.Abs(polynomial(high)) ? low : high);
            }
        }

        return [.. roots];
    }
}
