using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ReliabilityDsl.Engine.Numerics;

/// <summary>Linear algebra on dense vectors and matrices. A matrix is an array of its rows.</summary>
internal static class DenseAlgebra
{
    /// <summary>Adds factor × source to the target, which may be longer than the source (BLAS axpy).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        var sourceVectors = MemoryMarshal.Cast<double, Vector<double>>(source);
        var targetVectors = MemoryMarshal.Cast<double, Vector<double>>(target)[..sourceVectors.Length];
        for (var i = 0; i < sourceVectors.Length; i++)
        {
            targetVectors[i] += sourceVectors[i] * factor;
        }

        for (var i = sourceVectors.Length * Vector<double>.Count; i < source.Length; i++)
        {
            target[i] += factor * source[i];
        }
    }

    public static double Sum(ReadOnlySpan<double> vector)
    {
        var sum = 0.0;
        foreach (var entry in vector)
        {
            sum += entry;
        }

        return sum;
    }

    /// <summary>Returns the sum of the absolute values.</summary>
    public static double L1Norm(ReadOnlySpan<double> vector)
    {
        var sum = 0.0;
        foreach (var entry in vector)
        {
            sum += Math.Abs(entry);
        }

        return sum;
    }

    /// <summary>Returns the dot product. The right vector may be longer than the left one.</summary>
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var sum = 0.0;
        for (var i = 0; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    public static double[][] Product(double[][] left, double[][] right)
    {
        var product = Zeros(left.Length, right[0].Length);
        for (var row = 0; row < left.Length; row++)
        {
            for (var k = 0; k < right.Length; k++)
            {
                AddScaled(product[row], left[row][k], right[k]);
            }
        }

        return product;
    }

    /// <summary>Inverts a matrix by Gauss-Jordan elimination with partial pivoting.</summary>
    public static double[][] Inverse(double[][] matrix)
    {
        var n = matrix.Length;
        var rows = Zeros(n, 2 * n);
        for (var i = 0; i < n; i++)
        {
            matrix[i].CopyTo(rows[i], 0);
            rows[i][n + i] = 1;
        }

        for (var k = 0; k < n; k++)
        {
            for (var i = k + 1; i < n; i++)
            {
                if (Math.Abs(rows[i][k]) > Math.Abs(rows[k][k]))
                {
                    (rows[i], rows[k]) = (rows[k], rows[i]);
                }
            }

            Divide(rows[k], rows[k][k]);
            for (var i = 0; i < n; i++)
            {
                AddScaled(rows[i], i == k ? 0 : -rows[i][k], rows[k]);
            }
        }

        return Array.ConvertAll(rows, row => row[n..]);
    }

    public static void Divide(Span<double> vector, double divisor)
    {
        foreach (ref var entry in vector)
        {
            entry /= divisor;
        }
    }

    public static double[][] Zeros(int rows, int columns)
    {
        var matrix = new double[rows][];
        for (var row = 0; row < rows; row++)
        {
            matrix[row] = new double[columns];
        }

        return matrix;
    }
}
