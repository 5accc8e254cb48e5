namespace ReliabilityDsl.Engine;

/// <summary>
/// Divides time at every start and end of some periods, which may overlap. Each period is then a range of consecutive
/// intervals, so a method handles each interval once.
/// </summary>
internal sealed class PeriodPartition
{
    public PeriodPartition(Period[] periods)
    {
        Boundaries = [.. periods.SelectMany(period => new[] { period.From, period.To }).Append(0).Distinct().Order()];
        IntervalsOfPeriod = Array.ConvertAll(
            periods, period => Array.BinarySearch(Boundaries, period.From)..Array.BinarySearch(Boundaries, period.To));
        IsInPeriod = new bool[IntervalCount];
        Array.ForEach(IntervalsOfPeriod, intervals => IsInPeriod.AsSpan(intervals).Fill(true));
    }

    /// <summary>Ascending times from 0. Interval i is (Boundaries[i], Boundaries[i + 1]].</summary>
    public Rational[] Boundaries { get; }

    public int IntervalCount => Boundaries.Length - 1;

    public Range[] IntervalsOfPeriod { get; }

    /// <summary>For each interval, whether any period includes it.</summary>
    public bool[] IsInPeriod { get; }

    /// <summary>Whether a time that is not after the last boundary lies in any period.</summary>
    public bool Covers(Rational time) => time.Sign > 0 && IsInPeriod[IntervalOf(time)];

    /// <summary>Returns the interval of a time that is above 0 and not after the last boundary.</summary>
    public int IntervalOf(Rational time) =>
        (Array.BinarySearch(Boundaries, time) is var index && index < 0 ? ~index : index) - 1;
}
