using ReliabilityDsl.Engine;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports;

/// <summary>The availability and the unavailability at one demand level.</summary>
internal sealed record LevelAvailability(Rational Level, Result Availability, Result Unavailability)
{
    public string AvailabilityText => NumberFormat.Format(Availability, Unavailability);

    public string UnavailabilityText => NumberFormat.Format(Unavailability, Availability);
}

/// <summary>The availability at every demand level, and the choice of the levels that the report discusses.</summary>
internal sealed class AvailabilityByLevel
{
    private const int MaxComputedLevels = 20_000;
    private const int MaxSampledLevels = 200;
    private const int MaxRepresentativeLevels = 8;

    /// <summary>If the user names no level, the main level is the highest with at least this availability.</summary>
    private const double MainLevelAvailability = 0.9;

    /// <summary>Of many levels, the table has the highest level that reaches each of these availabilities.</summary>
    private static readonly double[] TabulatedAvailabilities = [0.99999, 0.999, 0.99, 0.5, 0.1, 0.01];

    /// <param name="context">The report. Its system values and its time must be set.</param>
    /// <param name="requestedLevels">The levels that the user named.</param>
    /// <param name="progress">Reports progress and cancels the computation.</param>
    public AvailabilityByLevel(ReportContext context, Rational[] requestedLevels, ProgressAndCancellation progress)
    {
        // The levels are the values above the lowest. A constant system has none, so its only value is used.
        var values = context.SystemValues;
        var levels = Subsampling.EvenlySpaced(
            values.Length > 1 ? values[1..] : values, context.IsSampled ? MaxSampledLevels : MaxComputedLevels);
        Analysis = context.Analyze(CreateQuery([.. levels.Union(requestedLevels)], context.When), progress);
        Mean = Analysis.Single(row => row.Measure == Measure.Mean);
        All = ListLevels(Analysis);
        IsComplete = !context.IsSampled && levels.Count >= values.Length - 1;

        if (requestedLevels.Length > 0)
        {
            Main = Array.Find(All, entry => entry.Level == requestedLevels[0])!;
            Tabulated = Array.FindAll(All, entry => requestedLevels.Contains(entry.Level));
        }
        else
        {
            Main = context.IsNonRepairable ? All[0] : FindHighestLevel(MainLevelAvailability);
            var round = All.Length > MaxRepresentativeLevels && !context.IsNonRepairable
                ? RoundDown(Main.Level, values)
                : Main.Level;
            if (!Array.Exists(All, entry => entry.Level == round))
            {
                var added = ListLevels(context.Analyze(CreateQuery([round], context.When), progress));
                round = added[0].Level;
                All = [.. All.UnionBy(added, entry => entry.Level).OrderBy(entry => entry.Level)];
            }

            Main = Array.Find(All, entry => entry.Level == round)!;
            Tabulated = All.Length <= MaxRepresentativeLevels ? All : SelectTabulated();
        }
    }

    public Analysis Analysis { get; }

    /// <summary>The mean output of the system.</summary>
    public Result Mean { get; }

    /// <summary>All computed levels, in increasing order.</summary>
    public LevelAvailability[] All { get; }

    /// <summary>Whether <see cref="All"/> has every level of the system.</summary>
    public bool IsComplete { get; }

    /// <summary>The level of the summary, the rankings and the curves.</summary>
    public LevelAvailability Main { get; }

    /// <summary>The levels for the table, in increasing order.</summary>
    public LevelAvailability[] Tabulated { get; }

    public Rational MainLevel => Main.Level;

    /// <summary>A few levels, including the main one, for sections whose cost grows with each level.</summary>
    public List<Rational> RepresentativeLevels =>
    [
        .. Subsampling.EvenlySpaced(Tabulated, MaxRepresentativeLevels)
            .Select(entry => entry.Level)
            .Union([MainLevel])
            .Order(),
    ];

    public static Query CreateQuery(Rational[] levels, TimeSpecification when) =>
        new(Measure.Mean, Measure.Availability, Measure.Unavailability)
        {
            Levels = levels,
            Times = when.ToTimeList(),
            Periods = when.Periods,
        };

    public static LevelAvailability[] ListLevels(Analysis analysis) =>
    [
        .. analysis.Where(row => row.Measure == Measure.Availability).Zip(
            analysis.Where(row => row.Measure == Measure.Unavailability),
            (up, down) => new LevelAvailability(up.Level!.Value, up, down)),
    ];

    // The step is the largest power of ten that divides the range of the values into at least ten parts.
    private static Rational RoundDown(Rational level, Rational[] values)
    {
        var exponent = Math.Floor(Math.Log10((values[^1] - values[0]).ToDouble())) - 1;
        if (!double.IsFinite(exponent))
        {
            return level;
        }

        var step = ((Rational)10).Pow((int)exponent);
        var rounded = (level / step).Floor() * step;
        return rounded > values[0] ? rounded : level;
    }

    private LevelAvailability[] SelectTabulated() =>
    [
        .. TabulatedAvailabilities.Select(FindHighestLevel)
            .Append(Main)
            .Append(All[^1])
            .Distinct()
            .OrderBy(entry => entry.Level),
    ];

    private LevelAvailability FindHighestLevel(double minAvailability) =>
        Array.FindLast(All, entry => entry.Availability.Value >= minAvailability) ?? All[0];
}
