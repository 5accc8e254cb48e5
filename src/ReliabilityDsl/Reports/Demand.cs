using ReliabilityDsl.Notation;

namespace ReliabilityDsl.Reports;

/// <summary>How likely the system is to meet one level of demand.</summary>
internal sealed record Supply(Rational Level, Result Availability, Result Unavailability)
{
    public string AvailabilityText => Digits.Of(Availability, Unavailability);

    public string UnavailabilityText => Digits.Of(Unavailability, Availability);
}

/// <summary>The availability at every level, and the few levels that stand for them all.</summary>
internal sealed class Demand
{
    private const int MostComputed = 20_000, MostSampled = 200, MostKeyLevels = 8;

    /// <summary>Unless a level is named, a report is about the highest that is met with this chance.</summary>
    private const double Dependable = 0.9;

    private static readonly double[] Landmarks = [0.99999, 0.999, 0.99, 0.5, 0.1, 0.01];

    /// <param name="study">With its values and time.</param>
    /// <param name="named">The levels that were asked for.</param>
    /// <param name="watch">Follows and stops the work.</param>
    public Demand(Study study, Rational[] named, Watch watch)
    {
        // A constant system has no level above its lowest value, and meets that one.
        var own = Spread.Evenly(study.Values.Length > 1 ? study.Values[1..] : study.Values, study.IsSampled ? MostSampled : MostComputed);
        var query = new Query(Measure.Mean, Measure.Availability, Measure.Unavailability)
        {
            Levels = [.. own.Union(named)],
            Times = study.Time is { } time ? [time] : [],
        };
        Analysis = study.Analyze(query, watch);
        var rows = Analysis.ToLookup(row => row.Measure);
        Mean = rows[Measure.Mean].Single();
        All = [.. rows[Measure.Availability].Zip(rows[Measure.Unavailability], (h, q) => new Supply(h.Level!.Value, h, q))];
        IsComplete = !study.IsSampled && own.Count >= study.Values.Length - 1;

        Focus = named.Length > 0 ? Array.Find(All, supply => supply.Level == named[0])!
            : study.IsNeverRepaired ? All[0]
            : Highest(Dependable);
        Key = named.Length > 0 ? Array.FindAll(All, supply => named.Contains(supply.Level))
            : All.Length <= MostKeyLevels ? All
            : [.. Landmarks.Select(Highest).Append(Focus).Append(All[^1]).Distinct().OrderBy(supply => supply.Level)];
    }

    public Analysis Analysis { get; }

    public Result Mean { get; }

    /// <summary>By rising level.</summary>
    public Supply[] All { get; }

    /// <summary>Whether no level of the system lies between two of <see cref="All"/>.</summary>
    public bool IsComplete { get; }

    /// <summary>The one that the report is about.</summary>
    public Supply Focus { get; }

    /// <summary>Those for tables, by rising level.</summary>
    public Supply[] Key { get; }

    public Rational Level => Focus.Level;

    public List<Rational> FewLevels => [.. Spread.Evenly(Key, MostKeyLevels).Select(supply => supply.Level).Union([Level]).Order()];

    private Supply Highest(double chance) => Array.FindLast(All, supply => supply.Availability.Value >= chance) ?? All[0];
}
