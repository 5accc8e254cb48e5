using System.Numerics;
using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>Samaniego's signature, exactly, from the reliability polynomial of equal components.</summary>
internal static class SystemSignature
{
    /// <summary>The polynomial takes n² bits at each node.</summary>
    public const int MaxComponents = 2_000;

    /// <summary>For k = 1, 2, …, the chance that the k-th failure takes φ below the level.</summary>
    /// <param name="components">None has more than two values; those with two can fail.</param>
    /// <param name="level">A <see cref="LevelIndicator"/>.</param>
    /// <param name="budget">Limits the work.</param>
    public static Rational[] Compute(Component[] components, Module[] level, ResourceBudget budget)
    {
        var n = components.Count(component => component.Type.Values.Length == 2);
        if (n > MaxComponents)
        {
            throw new LimitException($"the signature has a limit of {MaxComponents} components, and the model has {n}");
        }

        var working = WorkingSets(Polynomial(components.Length, level, n, budget), n, budget);
        var (signature, ways) = (new Rational[n], BigInteger.One);
        var survival = new Rational(working[n], ways);
        for (var k = 1; k <= n; k++)
        {
            ways = ways * (n - k + 1) / k;
            var next = new Rational(working[n - k], ways);
            (signature[k - 1], survival) = (survival - next, next);
        }

        return signature;
    }

    // The coefficients of h(p), each at most 3^n in size.
    private static BigInteger[] Polynomial(int componentCount, Module[] level, int n, ResourceBudget budget)
    {
        var width = BigIntegerPass.DigitWidth(BigInteger.Pow(3, n).GetBitLength());
        var h = new BigInteger[level.Length];
        for (var i = 0; i < h.Length; i++)
        {
            h[i] = BigIntegerPass.Run(level[i], budget, (input, x) =>
                x[0] + (input < componentCount ? (x[1] - x[0]) << width : (x[1] - x[0]) * h[input - componentCount]));
        }

        return BigIntegerPass.Digits(h[^1], width);
    }

    // How many sets of k working components suffice: the coefficients of Σ a(j) x^j (1 + x)^(n − j), by Horner's rule.
    private static BigInteger[] WorkingSets(BigInteger[] polynomial, int n, ResourceBudget budget)
    {
        var counts = new BigInteger[n + 1];
        for (var j = 0; j <= n; j++)
        {
            for (var k = j; k > 0; k--)
            {
                counts[k] += counts[k - 1];
            }

            counts[j] += polynomial.ElementAtOrDefault(j);
            budget.SpendSteps(j);
        }

        return counts;
    }
}
