using System.Numerics;

namespace ReliabilityDsl.Engine.Uncertainty;

/// <summary>All that is kept of the draws of one replicate.</summary>
/// <param name="Index">The index of the replicate in its <see cref="DrawDesign"/>.</param>
/// <param name="CappedDraws">The number of draws in which a probability was above 1.</param>
/// <param name="Numbers">One <see cref="RowSummary"/> after another.</param>
internal sealed record ReplicateSummary(int Index, int CappedDraws, double[] Numbers)
{
    /// <summary>Values that differ by less than this fraction differ only by rounding, so they tie.</summary>
    private const double TieTolerance = 1e-10;

    /// <summary>The warnings that the analyses of single draws gave.</summary>
    public string[] Warnings { get; init; } = [];

    /// <summary>Summarises the draws.</summary>
    /// <param name="design">The design.</param>
    /// <param name="values">For each row, its value in each draw. They are overwritten.</param>
    /// <param name="noise">For each row, the sum of its squared standard errors, divided by its squared scale.</param>
    /// <param name="partners">The <see cref="LatinHypercube.Partners"/>.</param>
    /// <param name="drawCount">The number of draws.</param>
    public static double[] Summarize(
        DrawDesign design, double[][] values, double[] noise, int[][] partners, int drawCount)
    {
        var numbers = new double[design.Offsets[^1]];
        var largest = new double[values[0].Length];
        var shares = new double[largest.Length];
        foreach (var group in design.RankGroups)
        {
            FindLargest(values, group, largest, shares);
            foreach (var row in group)
            {
                var summary = new RowSummary(design, numbers, row);
                summary.FirstRanks = SumFirstRanks(values[row], largest, shares, drawCount);
            }
        }

        for (var row = 0; row < values.Length; row++)
        {
            var summary = new RowSummary(design, numbers, row) { Noise = noise[row] };
            Summarize(design, design.Rows[row], values[row].AsSpan(0, drawCount), partners, summary);
        }

        return numbers;
    }

    /// <summary>The length of the arrays of values, which is a whole number of SIMD vectors.</summary>
    public static int GetCapacity(DrawDesign design) =>
        (2 * design.PairCount(0) / Vector<double>.Count + 1) * Vector<double>.Count;

    private static void Summarize(
        DrawDesign design, RowRole role, Span<double> values, int[][] partners, RowSummary summary)
    {
        var factor = 1 / role.Scale;
        var sum = 0.0;
        var undefined = 0;
        foreach (var value in values)
        {
            sum += value * factor;
            undefined += double.IsNaN(value) ? 1 : 0;
        }

        summary.UndefinedDraws = undefined;
        if (undefined > 0)
        {
            return;
        }

        var mean = summary.Mean = sum / values.Length;
        var squares = 0.0;
        foreach (var value in values)
        {
            squares += (value * factor - mean) * (value * factor - mean);
        }

        summary.SquaredDeviations = squares;
        var differences = summary.SquaredDifferences.AsSpan();
        for (var parameter = 0; parameter < differences.Length; parameter++)
        {
            differences[parameter] = SumSquaredDifferences(values, partners[parameter], factor);
        }

        design.Sketch.Fill(values, summary.Sketch);
    }

    private static double SumSquaredDifferences(Span<double> values, int[] partners, double factor)
    {
        var sum = 0.0;
        for (var draw = 0; draw < partners.Length; draw++)
        {
            var difference = (values[draw] - values[partners[draw]]) * factor;
            sum += difference * difference;
        }

        return sum;
    }

    // For each draw, the smallest magnitude that ranks first, and the share of each row that has it.
    private static void FindLargest(double[][] values, int[] group, double[] largest, double[] shares)
    {
        for (var draw = 0; draw < largest.Length; draw += Vector<double>.Count)
        {
            var max = Vector<double>.Zero;
            foreach (var row in group)
            {
                var magnitude = Vector.Abs(new Vector<double>(values[row], draw));
                max = Vector.ConditionalSelect(Vector.GreaterThan(magnitude, max), magnitude, max);
            }

            max *= 1 - TieTolerance;
            var count = Vector<double>.Zero;
            foreach (var row in group)
            {
                var isFirst = Vector.GreaterThanOrEqual(Vector.Abs(new Vector<double>(values[row], draw)), max);
                count += Vector.ConditionalSelect(isFirst, Vector<double>.One, Vector<double>.Zero);
            }

            max.CopyTo(largest, draw);
            (Vector<double>.One / Vector.Max(count, Vector<double>.One)).CopyTo(shares, draw);
        }
    }

    private static double SumFirstRanks(double[] values, double[] largest, double[] shares, int drawCount)
    {
        var sum = 0.0;
        for (var draw = 0; draw < drawCount; draw++)
        {
            sum += (Math.Abs(values[draw]) >= largest[draw] ? 1 : 0) * shares[draw];
        }

        return sum;
    }
}
