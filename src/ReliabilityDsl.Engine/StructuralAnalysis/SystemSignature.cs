using System.Numerics;
using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>
/// Computes Samaniego's system signature exactly, from the reliability polynomial for identical components.
/// </summary>
internal static class SystemSignature
{
    /// <summary>The limit on n. The polynomial needs on the order of n² bits at each node.</summary>
    public const int MaxComponents = 2_000;

    /// <summary>Returns, for k = 1, …, n, the probability that the k-th failure takes φ below the level.</summary>
    /// <param name="components">Components with one or two values. The n components with two values can fail.</param>
    /// <param name="indicator">The <see cref="LevelIndicator"/> of the level.</param>
    /// <param name="budget">The limit on the work.</param>
    public static Rational[] Compute(Component[] components, Module[] indicator, ResourceBudget budget)
    {
        var n = components.Count(component => component.Type.Values.Length == 2);
        if (n > MaxComponents)
        {
            throw new LimitException($"the signature has a limit of {MaxComponents} components, and the model has {n}");
        }

        var polynomial = ComputeReliabilityPolynomial(components.Length, indicator, n, budget);
        var pathSetsBySize = CountPathSets(polynomial, n, budget);

        // The system survives k failures with the probability (path sets of size n − k) / C(n, k).
        var signature = new Rational[n];
        var binomial = BigInteger.One;
        var survivalBefore = new Rational(pathSetsBySize[n], binomial);
        for (var k = 1; k <= n; k++)
        {
            binomial = binomial * (n - k + 1) / k;
            var survivalAfter = new Rational(pathSetsBySize[n - k], binomial);
            signature[k - 1] = survivalBefore - survivalAfter;
            survivalBefore = survivalAfter;
        }

        return signature;
    }

    // Returns the coefficients of h(p). Each has a magnitude of at most 3^n.
    private static BigInteger[] ComputeReliabilityPolynomial(
        int componentCount, Module[] indicator, int n, ResourceBudget budget)
    {
        var digitWidth = BigIntegerPass.DigitWidth(BigInteger.Pow(3, n).GetBitLength());
        var h = new BigInteger[indicator.Length];
        for (var i = 0; i < h.Length; i++)
        {
            // The pivotal decomposition h = h(0) + p (h(1) − h(0)). A shift by one digit multiplies by p.
            h[i] = BigIntegerPass.Run(indicator[i], budget, (input, children) =>
            {
                var gain = children[1] - children[0];
                return children[0] + (input < componentCount ? gain << digitWidth : gain * h[input - componentCount]);
            });
        }

        return BigIntegerPass.ToDigits(h[^1], digitWidth);
    }

    // The numbers of path sets by size are the coefficients of Σ a(j) x^j (1 + x)^(n − j). This uses Horner's rule.
    private static BigInteger[] CountPathSets(BigInteger[] polynomial, int n, ResourceBudget budget)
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
