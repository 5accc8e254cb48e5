namespace ReliabilityDsl.Engine.Simulation.Evaluation;

/// <summary>
/// For each level a double, its <i>mark</i>, that compares with <see cref="IncrementalEvaluator.Value"/> as the level does with φ. Where φ has no
/// unit, levels may round alike, as 0.3 and 0.1 + 0.20000000000000001 do. Their marks are then moved apart, to leave room between them.
/// </summary>
internal sealed class LevelThresholds
{
    // Short of infinity, so that there is room beyond it too.
    private const double Largest = 1e305;

    private readonly Rational[] levels;
    private readonly double[] nearest;

    /// <param name="compiled">The circuit.</param>
    /// <param name="levels">Rising.</param>
    public LevelThresholds(CompiledGateGraph compiled, Rational[] levels)
    {
        (this.levels, nearest) = (levels, Array.ConvertAll(levels, Nearest));
        if (compiled.Scales.ScaleOf(compiled.Structure.Root) is { } unit)
        {
            Thresholds = Array.ConvertAll(levels, level => (level / unit).Floor().ToDouble() + ((level / unit).IsInteger ? 0 : 0.5));
            return;
        }

        Thresholds = [.. nearest];
        var shift = 0.0;
        for (var level = 1; level < levels.Length; level++)
        {
            Thresholds[level] = Math.Max(nearest[level], Above(Above(Thresholds[level - 1])));
            shift = Math.Max(shift, (Thresholds[level] - nearest[level]) / Math.Max(Math.Abs(nearest[level]), EngineLimits.UnderflowThreshold));
        }

        RelativeRoundingError = 2e-15 + 2 * shift;
    }

    public double[] Thresholds { get; }

    /// <summary>The most by which a difference of two values may be off, as a share of the larger value.</summary>
    public double RelativeRoundingError { get; }

    /// <summary>For a φ with no unit: the mark of its level, or else a double whose neighbours lie between the same two marks.</summary>
    public double Round(Rational exact)
    {
        var (value, low, high) = (Nearest(exact), 0, levels.Length);
        while (low < high)
        {
            var middle = (low + high) / 2;
            var side = value == nearest[middle] ? exact.CompareTo(levels[middle]) : value.CompareTo(nearest[middle]);
            if (side == 0)
            {
                return Thresholds[middle];
            }

            (low, high) = side < 0 ? (low, middle) : (middle + 1, high);
        }

        value = low > 0 ? Math.Max(value, Above(Thresholds[low - 1])) : value;
        return low < Thresholds.Length ? Math.Min(value, -Above(-Thresholds[low])) : value;
    }

    private static double Nearest(Rational value) => Math.Clamp(value.ToDouble(), -Largest, Largest);

    // Two steps, since a trial may take one back.
    private static double Above(double mark) => Math.BitIncrement(Math.BitIncrement(mark));
}
