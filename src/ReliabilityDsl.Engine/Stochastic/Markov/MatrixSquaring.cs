using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// Solves a small CTMC at any time by scaling and squaring its dense transition matrix. Nothing is subtracted, so small
/// probabilities keep their relative precision.
/// </summary>
internal sealed class MatrixSquaring(RateMatrix rates, Uniformization uniformization, ResourceBudget budget)
{
    public double EstimateWork(double lastTime, int timeCount = 1)
    {
        // Each row of the first matrix is a Poisson sum of about this many terms.
        const double TermsPerRow = 100;
        double n = rates.StateCount;
        var squarings = Math.Log2(2 + uniformization.Rate * lastTime);
        return RateMatrix.DenseEntryCost * n * n * (n + timeCount) * squarings + TermsPerRow * n * rates.EntryCount;
    }

    /// <summary>Returns the distribution at each of these ascending times.</summary>
    public double[][] Solve(double[] initial, double[] times)
    {
        // Each time is a remainder plus a sum of durations baseStep × 2^k, and each squaring increases k by 1.
        var n = rates.StateCount;
        var baseStep = Math.ScaleB(1, -Math.ILogB(uniformization.Rate) - 2);
        var distributions = Array.ConvertAll(times, time => uniformization.Advance(initial, time % baseStep));
        using var memory = new MemoryLease(budget);
        memory.ReserveBytes(2L * sizeof(double) * n * n);
        var matrix = DenseAlgebra.Zeros(n, n);
        for (var state = 0; state < n; state++)
        {
            matrix[state][state] = 1;
            matrix[state] = uniformization.Advance(matrix[state], baseStep);
        }

        for (var duration = baseStep; duration <= times[^1]; duration *= 2)
        {
            matrix = duration == baseStep ? matrix : Multiply(matrix, matrix);
            var timesWithThisBit = new List<int>();
            for (var i = 0; i < times.Length; i++)
            {
                if (times[i] % (2 * duration) >= duration)
                {
                    timesWithThisBit.Add(i);
                }
            }

            var advanced = Multiply([.. timesWithThisBit.ConvertAll(i => distributions[i])], matrix);
            for (var i = 0; i < advanced.Length; i++)
            {
                distributions[timesWithThisBit[i]] = advanced[i];
            }
        }

        return distributions;
    }

    /// <summary>Each row is normalized to sum 1. Otherwise every squaring would double its rounding error.</summary>
    public double[][] Multiply(double[][] rows, double[][] matrix)
    {
        // This many rows share each row of the matrix while it is in the cache.
        const int BlockSize = 16;
        var product = DenseAlgebra.Zeros(rows.Length, matrix.Length);
        for (var first = 0; first < rows.Length; first += BlockSize)
        {
            budget.SpendSteps((long)matrix.Length * matrix.Length / 4);
            for (var k = 0; k < matrix.Length; k++)
            {
                for (var row = first; row < Math.Min(first + BlockSize, rows.Length); row++)
                {
                    if (rows[row][k] > EngineLimits.UnderflowThreshold)
                    {
                        DenseAlgebra.AddScaled(product[row], rows[row][k], matrix[k]);
                    }
                }
            }
        }

        Array.ForEach(product, row => DenseAlgebra.Divide(row, DenseAlgebra.Sum(row)));
        return product;
    }
}
