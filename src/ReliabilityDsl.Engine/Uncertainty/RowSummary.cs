namespace ReliabilityDsl.Engine.Uncertainty;

/// <summary>
/// The numbers of one row in a <see cref="ReplicateSummary"/>. All but the sketch are in units of the row's scale.
/// Shards store the numbers, so their order must not change.
/// </summary>
internal sealed class RowSummary(DrawDesign design, double[] numbers, int row)
{
    private const int ScalarCount = 5;

    private readonly int first = (int)design.Offsets[row];

    public double Mean { get => numbers[first]; set => numbers[first] = value; }

    /// <summary>The sum of the squared deviations from the <see cref="Mean"/>.</summary>
    public double SquaredDeviations { get => numbers[first + 1]; set => numbers[first + 1] = value; }

    /// <summary>The sum of the squared standard errors of simulated values.</summary>
    public double Noise { get => numbers[first + 2]; set => numbers[first + 2] = value; }

    /// <summary>The number of draws in which the row ranks first. A tie counts in part.</summary>
    public double FirstRanks { get => numbers[first + 3]; set => numbers[first + 3] = value; }

    public double UndefinedDraws { get => numbers[first + 4]; set => numbers[first + 4] = value; }

    /// <summary>The values that the <see cref="QuantileSketch"/> keeps.</summary>
    public ArraySegment<double> Sketch => new(numbers, first + ScalarCount, design.Sketch.Length);

    /// <summary>For each parameter, the sum of squared differences within the pairs of draws that share it.</summary>
    public ArraySegment<double> SquaredDifferences => new(
        numbers,
        first + ScalarCount + design.Sketch.Length,
        design.Rows[row].HasVarianceShares ? design.ParameterCount : 0);

    public static int GetLength(DrawDesign design, RowRole role) =>
        ScalarCount + design.Sketch.Length + (role.HasVarianceShares ? design.ParameterCount : 0);
}
