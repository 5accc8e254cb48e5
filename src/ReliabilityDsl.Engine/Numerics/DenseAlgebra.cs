using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ReliabilityDsl.Engine.Numerics;

/// <summary>Linear algebra on dense vectors, and on matrices that are arrays of their rows.</summary>
internal static class DenseAlgebra
{
    /// <summary>target += factor × source, over the length of the source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        var from = MemoryMarshal.Cast<double, Vector<double>>(source);
        var to = MemoryMarshal.Cast<double, Vector<double>>(target)[..from.Length];
        for (var i = 0; i < from.Length; i++)
        {
            to[i] += from[i] * factor;
        }

        for (var i = from.Length * Vector<double>.Count; i < source.Length; i++)
        {
            target[i] += factor * source[i];
        }
    }

    public static double Sum(ReadOnlySpan<double> row)
    {
        var sum = 0.0;
        foreach (var entry in row)
        {
            sum += entry;
        }

        return sum;
    }

    /// <summary>The sum of the absolute values.</summary>
    public static double L1Norm(ReadOnlySpan<double> row)
    {
        var sum = 0.0;
        foreach (var entry in row)
        {
            sum += Math.Abs(entry);
        }

        return sum;
    }

    /// <summary>Over the length of the first.</summary>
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

    /// <summary>By Gauss and Jordan, with row exchanges.</summary>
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

    public static void Divide(Span<double> row, double divisor)
    {
        foreach (ref var entry in row)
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
