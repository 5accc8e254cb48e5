namespace ReliabilityDsl.Engine.Simulation.Evaluation;

/// <summary>
/// For each level a double, its <i>mark</i>, that compares with <see cref="Evaluator.Value"/> as the level does with φ. Where φ has no
/// unit, levels may round alike, as 0.3 and 0.1 + 0.20000000000000001 do. Their marks are then moved apart, to leave room between them.
/// </summary>
internal sealed class LevelMarks
{
    // Short of infinity, so that there is room beyond it too.
    private const double Largest = 1e305;

    private readonly Rational[] levels;
    private readonly double[] nearest;

    /// <param name="compiled">The circuit.</param>
    /// <param name="levels">Rising.</param>
    public LevelMarks(CompiledCircuit compiled, Rational[] levels)
    {
        (this.levels, nearest) = (levels, Array.ConvertAll(levels, Nearest));
        if (compiled.Units.Of(compiled.Circuit.Root) is { } unit)
        {
            Marks = Array.ConvertAll(levels, level => (level / unit).Floor().ToDouble() + ((level / unit).IsInteger ? 0 : 0.5));
            return;
        }

        Marks = [.. nearest];
        var shift = 0.0;
        for (var level = 1; level < levels.Length; level++)
        {
            Marks[level] = Math.Max(nearest[level], Above(Above(Marks[level - 1])));
            shift = Math.Max(shift, (Marks[level] - nearest[level]) / Math.Max(Math.Abs(nearest[level]), Limits.LeastValue));
        }

        Rounding = 2e-15 + 2 * shift;
    }

    public double[] Marks { get; }

    /// <summary>The most by which a difference of two values may be off, as a share of the larger value.</summary>
    public double Rounding { get; }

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
                return Marks[middle];
            }

            (low, high) = side < 0 ? (low, middle) : (middle + 1, high);
        }

        value = low > 0 ? Math.Max(value, Above(Marks[low - 1])) : value;
        return low < Marks.Length ? Math.Min(value, -Above(-Marks[low])) : value;
    }

    private static double Nearest(Rational value) => Math.Clamp(value.ToDouble(), -Largest, Largest);

    // Two steps, since a trial may take one back.
    private static double Above(double mark) => Math.BitIncrement(Math.BitIncrement(mark));
}
