using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports;

/// <summary>How likely the system is to meet one level of demand.</summary>
internal sealed record LevelAvailability(Rational Level, Result Availability, Result Unavailability)
{
    public string AvailabilityText => NumberFormat.Format(Availability, Unavailability);

    public string UnavailabilityText => NumberFormat.Format(Unavailability, Availability);
}

/// <summary>The availability at every level, and the few levels that stand for them all.</summary>
internal sealed class AvailabilityByLevel
{
    private const int MostComputed = 20_000, MostSampled = 200, MostKeyLevels = 8;

    /// <summary>Unless a level is named, a report is about the highest that is met with this chance.</summary>
    private const double Dependable = 0.9;

    private static readonly double[] Landmarks = [0.99999, 0.999, 0.99, 0.5, 0.1, 0.01];

    /// <param name="study">With its values and time.</param>
    /// <param name="named">The levels that were asked for.</param>
    /// <param name="watch">Follows and stops the work.</param>
    public AvailabilityByLevel(ReportContext study, Rational[] named, ProgressAndCancellation watch)
    {
        // A constant system has no level above its lowest value, and meets that one.
        var own = Subsampling.EvenlySpaced(study.SystemValues.Length > 1 ? study.SystemValues[1..] : study.SystemValues, study.IsSampled ? MostSampled : MostComputed);
        var query = new Query(Measure.Mean, Measure.Availability, Measure.Unavailability)
        {
            Levels = [.. own.Union(named)],
            Times = study.When.ToTimeList(),
        };
        Analysis = study.Analyze(query, watch);
        var rows = Analysis.ToLookup(row => row.Measure);
        Mean = rows[Measure.Mean].Single();
        All = [.. rows[Measure.Availability].Zip(rows[Measure.Unavailability], (h, q) => new LevelAvailability(h.Level!.Value, h, q))];
        IsComplete = !study.IsSampled && own.Count >= study.SystemValues.Length - 1;

        Main = named.Length > 0 ? Array.Find(All, supply => supply.Level == named[0])!
            : study.IsNonRepairable ? All[0]
            : Highest(Dependable);
        Tabulated = named.Length > 0 ? Array.FindAll(All, supply => named.Contains(supply.Level))
            : All.Length <= MostKeyLevels ? All
            : [.. Landmarks.Select(Highest).Append(Main).Append(All[^1]).Distinct().OrderBy(supply => supply.Level)];
    }

    public Analysis Analysis { get; }

    public Result Mean { get; }

    /// <summary>By rising level.</summary>
    public LevelAvailability[] All { get; }

    /// <summary>Whether no level of the system lies between two of <see cref="All"/>.</summary>
    public bool IsComplete { get; }

    /// <summary>The one that the report is about.</summary>
    public LevelAvailability Main { get; }

    /// <summary>Those for tables, by rising level.</summary>
    public LevelAvailability[] Tabulated { get; }

    public Rational MainLevel => Main.Level;

    public List<Rational> RepresentativeLevels => [.. Subsampling.EvenlySpaced(Tabulated, MostKeyLevels).Select(supply => supply.Level).Union([MainLevel]).Order()];

    private LevelAvailability Highest(double chance) => Array.FindLast(All, supply => supply.Availability.Value >= chance) ?? All[0];
}
