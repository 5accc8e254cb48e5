using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output;

/// <summary>The results of one measure, for a table or a chart. There is at least one result.</summary>
internal sealed class MeasureSeries(Measure measure, List<Result> rows)
{
    /// <summary>A simulated value must be this many standard errors from zero for its sign to be reported.</summary>
    private const double SignificantStandardErrors = 2;

    private bool? hasManyLevels;

    public Measure Measure { get; } = measure;

    public List<Result> Rows { get; } = rows;

    public bool IsSystemMeasure => Rows[0] is { Component: null, Parameter: null };

    /// <summary>Whether a larger absolute value means that a component is more important.</summary>
    public bool IsRanked => Measure != Measure.StateProbability
        && Measure != Measure.ConditionalAvailability
        && Measure != Measure.ConditionalMean
        && !Measure.HasAnyKey(MeasureKeys.Parameter);

    public bool HasManyLevels => hasManyLevels ??= Rows.Exists(row => !Equals(row.LevelLabel, Rows[0].LevelLabel));

    public List<Result> FirstRowOfEachState => field ??= [.. Rows.DistinctBy(row => row.State)];

    public static List<MeasureSeries> GroupByMeasure(IEnumerable<Result> rows)
    {
        var all = new List<MeasureSeries>();
        MeasureSeries? current = null;
        foreach (var row in rows)
        {
            if (current?.Measure != row.Measure)
            {
                current = FindOrAdd(all, row.Measure);
            }

            current.Rows.Add(row);
        }

        return all;
    }

    /// <summary>Returns the keys of a row other than its level and time, such as "pump: full vs half".</summary>
    public static string DescribeSubject(Result row) => (row.Component ?? row.Parameter)
        + (row.State is null ? "" : $": {row.State}")
        + (row.Versus is null ? "" : $" vs {row.Versus}");

    /// <summary>Says whether improving one component of a pair makes improving the other worth more or less.</summary>
    public static string DescribeJointImportance(double joint, double standardError = 0)
    {
        if (Math.Abs(joint) > SignificantStandardErrors * standardError)
        {
            return joint > 0 ? "complements" : "substitutes";
        }

        return "";
    }

    public static string DescribeLevel(Result row) =>
        row.Level is { } level ? $"level {NumberFormat.Format(level)}" : "";

    private static MeasureSeries FindOrAdd(List<MeasureSeries> all, Measure measure)
    {
        if (all.Find(series => series.Measure == measure) is not { } found)
        {
            all.Add(found = new MeasureSeries(measure, []));
        }

        return found;
    }
}
