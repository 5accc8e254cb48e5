using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output;

/// <summary>The rows of one measure; there is at least one.</summary>
internal sealed class MeasureSeries(Measure measure, List<Result> rows)
{
    public Measure Measure { get; } = measure;

    public List<Result> Rows { get; } = rows;

    public bool IsSystemMeasure => Rows[0] is { Component: null, Parameter: null };

    /// <summary>Whether a larger absolute value means more importance.</summary>
    public bool IsRanked =>
        Measure != Measure.StateProbability && Measure != Measure.ConditionalAvailability && Measure != Measure.ConditionalMean
        && !Measure.HasAnyKey(MeasureKeys.Parameter);

    public bool HasManyLevels { get; } = rows.Exists(row => row.Level != rows[0].Level);

    public static List<MeasureSeries> GroupByMeasure(IEnumerable<Result> rows) =>
        [.. rows.GroupBy(row => row.Measure).Select(group => new MeasureSeries(group.Key, [.. group]))];

    /// <summary>What a row is about, its level and time apart.</summary>
    public static string DescribeSubject(Result row) =>
        (row.Component ?? row.Parameter) + (row.State is null ? "" : $": {row.State}") + (row.Versus is null ? "" : $" vs {row.Versus}");

    /// <summary>The sign of a pair's joint importance tells whether raising one member makes the other worth more or less.</summary>
    public static string DescribeJointImportance(double joint, double standardError = 0) =>
        Math.Abs(joint) > 2 * standardError ? joint > 0 ? "complements" : "substitutes" : "";

    public static string DescribeLevel(Result row) => row.Level is { } level ? $"level {NumberFormat.Format(level)}" : "";
}
