namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>A nonsingular M-matrix A = D − R, prepared for the iterative solution of A x = b.</summary>
/// <param name="Sweeps">The matrix R.</param>
/// <param name="Diagonal">The diagonal D.</param>
/// <param name="Weights">A vector w ≥ 0 with w A ≥ 0, for the aggregation. Null stands for all ones.</param>
/// <param name="WeightedColumns">The vector w A.</param>
internal sealed record LinearSystem(GaussSeidel Sweeps, double[] Diagonal, double[]? Weights, double[] WeightedColumns)
{
    /// <summary>The transposed system of some transient states, whose solution is the time in each state.</summary>
    /// <param name="inflows">The transposed rates among the states.</param>
    /// <param name="innerRates">The total rate from each state to the others.</param>
    /// <param name="exits">The rate at which each state leaves the set.</param>
    public static LinearSystem Left(GaussSeidel inflows, double[] innerRates, double[] exits)
    {
        double[] diagonal = [.. innerRates];
        Numerics.DenseAlgebra.AddScaled(diagonal, 1, exits);
        return new(inflows, diagonal, null, exits);
    }

    /// <summary>
    /// Returns b − A x for a <see cref="Left"/> system, computed with twice the precision of a double. The rounded
    /// diagonal is not used: each flow is taken from its source exactly as it is added to its target.
    /// </summary>
    public double[] PreciseResiduals(double[] b, double[] x)
    {
        double[] sums = [.. b];
        var roundingErrors = new double[b.Length];
        void AddProduct(int state, double rate, double value)
        {
            // The rounding error of a product comes from a fused multiply-add, and that of a sum from Knuth's TwoSum.
            var product = rate * value;
            var sum = sums[state] + product;
            var added = sum - sums[state];
            roundingErrors[state] +=
                sums[state] - (sum - added) + (product - added) + Math.FusedMultiplyAdd(rate, value, -product);
            sums[state] = sum;
        }

        for (var state = 0; state < x.Length; state++)
        {
            AddProduct(state, WeightedColumns[state], -x[state]);
            foreach (var (first, sources, rates) in (ReadOnlySpan<RateMatrix>)[Sweeps.Lower, Sweeps.Upper])
            {
                for (var i = first[state]; i < first[state + 1]; i++)
                {
                    AddProduct(state, rates[i], x[sources[i]]);
                    AddProduct(sources[i], rates[i], -x[sources[i]]);
                }
            }
        }

        Numerics.DenseAlgebra.AddScaled(sums, 1, roundingErrors);
        return sums;
    }
}
