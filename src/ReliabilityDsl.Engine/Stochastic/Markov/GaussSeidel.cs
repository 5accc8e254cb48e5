using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// Symmetric Gauss-Seidel sweeps for (D − R) x = b. The forward half needs new values only left of the diagonal, and
/// the backward half only right of it. Each keeps its sums for the other, so a sweep reads every entry of R once.
/// </summary>
internal sealed class GaussSeidel(RateMatrix rates)
{
    private readonly double[] partialSums = new double[rates.StateCount];

    /// <summary>The entries of R left of the diagonal.</summary>
    public RateMatrix Lower { get; } = rates.Where((row, column, _) => column < row);

    /// <summary>The entries of R right of the diagonal.</summary>
    public RateMatrix Upper { get; } = rates.Where((row, column, _) => column > row);

    /// <summary>The work of one sweep.</summary>
    public long Size => Lower.Size + Upper.Size;

    public int RowLength(int row) => Lower.RowLength(row) + Upper.RowLength(row);

    public double RowProduct(int row, double[] x) => Lower.RowProduct(row, x) + Upper.RowProduct(row, x);

    /// <summary>Must precede a sweep, unless x is unchanged since the previous sweep.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(double[] x)
    {
        var upper = Upper;
        for (var row = 0; row < x.Length; row++)
        {
            partialSums[row] = upper.RowProduct(row, x);
        }
    }

    /// <summary>Improves x by one sweep.</summary>
    /// <param name="inverseDiagonal">The entries of D⁻¹.</param>
    /// <param name="b">The right-hand side.</param>
    /// <param name="x">The approximation.</param>
    /// <param name="scale">Positive numbers, or null if the change is not needed.</param>
    /// <returns>The largest change in the backward half, relative to scale + |x|. It bounds the residual.</returns>
    public double Sweep(double[] inverseDiagonal, double[] b, double[] x, double[]? scale = null)
    {
        SweepForward(inverseDiagonal, b, x);
        return SweepBackward(inverseDiagonal, x, scale);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double FlushToZero(double value) => Math.Abs(value) < EngineLimits.UnderflowThreshold ? 0 : value;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SweepForward(double[] inverseDiagonal, double[] b, double[] x)
    {
        var (first, columns, values) = Lower;
        var sums = partialSums;
        var i = 0;
        for (var row = 0; row < x.Length; row++)
        {
            var sum = b[row];
            for (var end = first[row + 1]; i < end; i++)
            {
                sum += values[i] * x[columns[i]];
            }

            x[row] = FlushToZero(sum + sums[row]) * inverseDiagonal[row];
            sums[row] = sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SweepBackward(double[] inverseDiagonal, double[] x, double[]? scale)
    {
        var (first, columns, values) = Upper;
        var sums = partialSums;
        var largestChange = 0.0;
        var i = first[^1] - 1;
        for (var row = x.Length - 1; row >= 0; row--)
        {
            var sum = 0.0;
            for (var start = first[row]; i >= start; i--)
            {
                sum += values[i] * x[columns[i]];
            }

            var value = FlushToZero(sum + sums[row]) * inverseDiagonal[row];
            if (scale is not null && Math.Abs(value - x[row]) > largestChange * (scale[row] + Math.Abs(value)))
            {
                largestChange = Math.Abs(value - x[row]) / (scale[row] + Math.Abs(value));
            }

            x[row] = value;
            sums[row] = sum;
        }

        return largestChange;
    }
}
