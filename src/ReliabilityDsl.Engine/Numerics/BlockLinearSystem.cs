namespace ReliabilityDsl.Engine.Numerics;

/// <summary>The equations x = c + A x, where A is a sparse matrix of small dense blocks. Pivots are chosen within blocks only.</summary>
internal sealed class BlockLinearSystem(int count, int size)
{
    private const int FewBlocks = 30, MostSweeps = 300;

    private readonly Dictionary<int, double[][]>[] blocks = Array.ConvertAll(new int[count], _ => new Dictionary<int, double[][]>());

    /// <summary>c, by block.</summary>
    public double[][] Constants { get; } = DenseAlgebra.Zeros(count, size);

    public void Add(int row, int column, double[][] block)
    {
        if (!blocks[row].TryGetValue(column, out var sum))
        {
            blocks[row][column] = sum = DenseAlgebra.Zeros(size, size);
        }

        for (var i = 0; i < size; i++)
        {
            DenseAlgebra.AddScaled(sum[i], 1, block[i]);
        }
    }

    /// <summary>Gives x, and uses the system up.</summary>
    /// <param name="spend">Told now and then how many products of blocks have been made.</param>
    public double[][] Solve(Action<int> spend) => (count > FewBlocks ? Iterate() : null) ?? Eliminate(spend);

    // Gauss-Seidel makes no new blocks, but settles only where A is small. Null if it does not.
    private double[][]? Iterate()
    {
        var x = DenseAlgebra.Zeros(count, size);
        for (var sweep = 0; sweep < MostSweeps; sweep++)
        {
            var hasSettled = true;
            for (var row = 0; row < count; row++)
            {
                double[] next = [.. Constants[row]];
                foreach (var (column, block) in blocks[row])
                {
                    DenseAlgebra.AddScaled(next, 1, Times(block, x[column]));
                }

                DenseAlgebra.AddScaled(x[row], -1, next);
                hasSettled &= DenseAlgebra.L1Norm(x[row]) <= 1e-14 * DenseAlgebra.L1Norm(next) + 1e-200;
                x[row] = next;
            }

            if (hasSettled)
            {
                return x;
            }
        }

        return null;
    }

    // Each row is made to depend on later ones only, and then the last is known.
    private double[][] Eliminate(Action<int> spend)
    {
        for (var row = 0; row < count; row++)
        {
            while (blocks[row].Count > 0 && blocks[row].Keys.Min() is var earlier && earlier < row)
            {
                blocks[row].Remove(earlier, out var block);
                spend(blocks[earlier].Count);
                DenseAlgebra.AddScaled(Constants[row], 1, Times(block!, Constants[earlier]));
                foreach (var (column, onward) in blocks[earlier])
                {
                    Add(row, column, DenseAlgebra.Product(block!, onward));
                }
            }

            if (blocks[row].Remove(row, out var loop))
            {
                for (var i = 0; i < size; i++)
                {
                    DenseAlgebra.Divide(loop[i], -1);
                    loop[i][i] += 1;
                }

                var inverse = DenseAlgebra.Inverse(loop);
                Constants[row] = Times(inverse, Constants[row]);
                blocks[row] = blocks[row].ToDictionary(entry => entry.Key, entry => DenseAlgebra.Product(inverse, entry.Value));
            }
        }

        for (var row = count - 1; row >= 0; row--)
        {
            foreach (var (column, block) in blocks[row])
            {
                DenseAlgebra.AddScaled(Constants[row], 1, Times(block, Constants[column]));
            }
        }

        return Constants;
    }

    private static double[] Times(double[][] block, double[] vector) => Array.ConvertAll(block, row => DenseAlgebra.Dot(row, vector));
}
