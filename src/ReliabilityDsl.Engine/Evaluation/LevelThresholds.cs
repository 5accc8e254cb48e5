namespace ReliabilityDsl.Engine.Evaluation;

/// <summary>
/// A threshold for each level: a double that compares with <see cref="IncrementalEvaluator.Value"/> exactly as the
/// level compares with φ.
/// </summary>
/// <remarks>
/// If φ has no fixed-point scale, two levels may round to the same double, as 0.3 and 0.1 + 0.20000000000000001 do.
/// Their thresholds are then moved apart, so that values can lie between them.
/// </remarks>
internal sealed class LevelThresholds
{
    // This is well below the largest double, so that thresholds can also be moved beyond it.
    private const double MaxMagnitude = 1e305;

    // This allows a few units in the last place for each of the two values in a difference.
    private const double MinRelativeRoundingError = 2e-15;

    private readonly Rational[] levels;
    private readonly double[] nearestDoubles;

    /// <param name="graph">The structure function.</param>
    /// <param name="levels">The levels, in ascending order.</param>
    public LevelThresholds(CompiledGateGraph graph, Rational[] levels)
    {
        this.levels = levels;
        nearestDoubles = Array.ConvertAll(levels, NearestDouble);
        if (graph.Scales.ScaleOf(graph.Structure.Root) is { } scale)
        {
            Thresholds = Array.ConvertAll(levels, level => ThresholdAmongIntegers(level / scale));
            return;
        }

        Thresholds = [.. nearestDoubles];
        var maxRelativeShift = 0.0;
        for (var level = 1; level < levels.Length; level++)
        {
            var nearest = nearestDoubles[level];
            Thresholds[level] = Math.Max(nearest, TwoDoublesAbove(TwoDoublesAbove(Thresholds[level - 1])));
            var magnitude = Math.Max(Math.Abs(nearest), EngineLimits.UnderflowThreshold);
            maxRelativeShift = Math.Max(maxRelativeShift, (Thresholds[level] - nearest) / magnitude);
        }

        RelativeRoundingError = MinRelativeRoundingError + 2 * maxRelativeShift;
    }

    public double[] Thresholds { get; }

    /// <summary>The largest error in a difference of two values, relative to the larger value.</summary>
    public double RelativeRoundingError { get; }

    /// <summary>
    /// Rounds a value of a φ that has no scale. A level becomes its threshold. Any other value becomes a double that
    /// lies, together with its two neighbours, strictly between the thresholds of the levels around it.
    /// </summary>
    public double Round(Rational exact)
    {
        var value = NearestDouble(exact);
        var low = 0;
        var high = levels.Length;
        while (low < high)
        {
            var middle = (low + high) / 2;
            var order = value == nearestDoubles[middle]
                ? exact.CompareTo(levels[middle])
                : value.CompareTo(nearestDoubles[middle]);
            if (order == 0)
            {
                return Thresholds[middle];
            }

            (low, high) = order < 0 ? (low, middle) : (middle + 1, high);
        }

        value = low > 0 ? Math.Max(value, TwoDoublesAbove(Thresholds[low - 1])) : value;
        return low < Thresholds.Length ? Math.Min(value, -TwoDoublesAbove(-Thresholds[low])) : value;
    }

    private static double ThresholdAmongIntegers(Rational level) =>
        level.Floor().ToDouble() + (level.IsInteger ? 0 : 0.5);

    private static double NearestDouble(Rational value) => Math.Clamp(value.ToDouble(), -MaxMagnitude, MaxMagnitude);

    // A distance of two is needed, because a trial may move its result by one double.
    private static double TwoDoublesAbove(double value) => Math.BitIncrement(Math.BitIncrement(value));
}
