namespace ReliabilityDsl.Engine.Numerics;

/// <summary>
/// The linear equations x = c + A x, where A is a sparse matrix of small dense blocks. Pivoting is done only within a
/// block.
/// </summary>
internal sealed class BlockLinearSystem(int blockCount, int blockSize)
{
    // Up to this many block rows, elimination is cheap. Both limits were chosen by experience.
    private const int MaxDirectBlocks = 30, MaxIterations = 300;

    // The iteration has converged when its change is at the level of rounding, or too small to matter at all.
    private const double RelativeTolerance = 1e-14, AbsoluteTolerance = 1e-200;

    // For each block row, its non-zero blocks by column.
    private readonly Dictionary<int, double[][]>[] blocks =
        Array.ConvertAll(new int[blockCount], _ => new Dictionary<int, double[][]>());

    /// <summary>The vector c, by block.</summary>
    public double[][] Constants { get; } = DenseAlgebra.Zeros(blockCount, blockSize);

    /// <summary>Adds to one block of A.</summary>
    public void Add(int row, int column, double[][] block)
    {
        if (!blocks[row].TryGetValue(column, out var sum))
        {
            blocks[row][column] = sum = DenseAlgebra.Zeros(blockSize, blockSize);
        }

        for (var i = 0; i < blockSize; i++)
        {
            DenseAlgebra.AddScaled(sum[i], 1, block[i]);
        }
    }

    /// <summary>Returns x. This overwrites the system, so it can be called only once.</summary>
    /// <param name="reportProducts">Is called from time to time with the number of block products made.</param>
    public double[][] Solve(Action<int> reportProducts)
    {
        if (blockCount > MaxDirectBlocks && TryGaussSeidel() is { } solution)
        {
            return solution;
        }

        for (var row = 0; row < blockCount; row++)
        {
            EliminateEarlierColumns(row, reportProducts);
            EliminateDiagonal(row);
        }

        return SubstituteBack();
    }

    private static double[] Multiply(double[][] block, double[] vector) =>
        Array.ConvertAll(block, row => DenseAlgebra.Dot(row, vector));

    // Gauss-Seidel iteration causes no fill-in, but converges only if A is small. It returns null if it does not.
    private double[][]? TryGaussSeidel()
    {
        var x = DenseAlgebra.Zeros(blockCount, blockSize);
        for (var iteration = 0; iteration < MaxIterations; iteration++)
        {
            var hasConverged = true;
            for (var row = 0; row < blockCount; row++)
            {
                double[] next = [.. Constants[row]];
                foreach (var (column, block) in blocks[row])
                {
                    DenseAlgebra.AddScaled(next, 1, Multiply(block, x[column]));
                }

                DenseAlgebra.AddScaled(x[row], -1, next);
                var change = DenseAlgebra.L1Norm(x[row]);
                hasConverged &= change <= RelativeTolerance * DenseAlgebra.L1Norm(next) + AbsoluteTolerance;
                x[row] = next;
            }

            if (hasConverged)
            {
                return x;
            }
        }

        return null;
    }

    private void EliminateEarlierColumns(int row, Action<int> reportProducts)
    {
        while (blocks[row].Count > 0 && blocks[row].Keys.Min() is var earlier && earlier < row)
        {
            blocks[row].Remove(earlier, out var block);
            reportProducts(blocks[earlier].Count);
            DenseAlgebra.AddScaled(Constants[row], 1, Multiply(block!, Constants[earlier]));
            foreach (var (column, earlierBlock) in blocks[earlier])
            {
                Add(row, column, DenseAlgebra.Product(block!, earlierBlock));
            }
        }
    }

    // Multiplies the row by the inverse of I − D, where D is its diagonal block.
    private void EliminateDiagonal(int row)
    {
        if (!blocks[row].Remove(row, out var diagonal))
        {
            return;
        }

        for (var i = 0; i < blockSize; i++)
        {
            DenseAlgebra.Divide(diagonal[i], -1);
            diagonal[i][i] += 1;
        }

        var inverse = DenseAlgebra.Inverse(diagonal);
        Constants[row] = Multiply(inverse, Constants[row]);
        blocks[row] = blocks[row].ToDictionary(entry => entry.Key, entry => DenseAlgebra.Product(inverse, entry.Value));
    }

    private double[][] SubstituteBack()
    {
        for (var row = blockCount - 1; row >= 0; row--)
        {
            foreach (var (column, block) in blocks[row])
            {
                DenseAlgebra.AddScaled(Constants[row], 1, Multiply(block, Constants[column]));
            }
        }

        return Constants;
    }
}
