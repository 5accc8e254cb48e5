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
}
