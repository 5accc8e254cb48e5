using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Notation;

namespace ReliabilityDsl.Output;

/// <summary>The rows of one measure; there is at least one.</summary>
internal sealed class Series(Measure measure, List<Result> rows)
{
    public Measure Measure { get; } = measure;

    public List<Result> Rows { get; } = rows;

    public bool IsOfSystem => Rows[0] is { Component: null, Parameter: null };

    /// <summary>Whether a larger absolute value means more importance.</summary>
    public bool IsRanked =>
        Measure != Measure.StateProbability && Measure != Measure.ConditionalAvailability && Measure != Measure.ConditionalMean
        && !Measure.Has(Keys.Parameter);

    public bool HasManyLevels { get; } = rows.Exists(row => row.Level != rows[0].Level);

    public static List<Series> Of(IEnumerable<Result> rows) =>
        [.. rows.GroupBy(row => row.Measure).Select(group => new Series(group.Key, [.. group]))];

    /// <summary>What a row is about, its level and time apart.</summary>
    public static string Subject(Result row) =>
        (row.Component ?? row.Parameter) + (row.State is null ? "" : $": {row.State}") + (row.Versus is null ? "" : $" vs {row.Versus}");

    /// <summary>The sign of a pair's joint importance tells whether raising one member makes the other worth more or less.</summary>
    public static string Relation(double joint, double standardError = 0) =>
        Math.Abs(joint) > 2 * standardError ? joint > 0 ? "complements" : "substitutes" : "";

    public static string LevelOf(Result row) => row.Level is { } level ? $"level {Digits.Of(level)}" : "";
}
