using ReliabilityDsl.Engine;

namespace ReliabilityDsl.Reports;

/// <summary>Chooses the times of curves that jump at periodic events and at the steps of calendars.</summary>
internal static class ScheduledTimes
{
    private const int MaxInstants = 100;

    /// <summary>The point before a jump is earlier by the length of the curve divided by this number.</summary>
    private const int GapDivisor = 100_000;

    /// <summary>A curve shows this many of the longest period, or of the time of the last step.</summary>
    private const int ShownPeriods = 2;

    /// <summary>Returns a time by which the schedule has repeated or ended, or 0 if there is none.</summary>
    public static Rational FindEnd(SharedElements shared) => ShownPeriods * ListSchedules(shared)
        .Select(schedule => schedule.Period.Value)
        .Concat(shared.Calendars.Select(calendar => calendar.Ends.LastOrDefault()))
        .DefaultIfEmpty()
        .Max();

    /// <summary>
    /// Returns equal steps to the end, and a time just before and at each jump, so that the curve of a tested function
    /// is a sawtooth. Returns null if there are too many jumps.
    /// </summary>
    public static List<Rational>? TryList(SharedElements shared, Rational end)
    {
        var instants = ListSchedules(shared)
            .Select(schedule => Repeat([schedule.First.Value], schedule.Period.Value))
            .Concat(shared.Calendars.Select(calendar => Repeat(calendar.Ends, calendar.Period)))
            .SelectMany(times => times.TakeWhile(time => time <= end).Take(MaxInstants + 1))
            .ToHashSet();
        var before = instants.Select(time => time - end / GapDivisor).Where(time => time.Sign > 0);
        return instants.Count > MaxInstants
            ? null
            : [.. DefaultTimes.EvenSteps(end).Union(instants).Union(before).Order()];
    }

    private static IEnumerable<PeriodicSchedule> ListSchedules(SharedElements shared) =>
        shared.Events.Select(each => each.Schedule).OfType<PeriodicSchedule>();

    private static IEnumerable<Rational> Repeat(Rational[] times, Rational? period) => period is { } length
        ? Enumerable.Range(0, int.MaxValue).SelectMany(_ => times, (cycle, time) => cycle * length + time)
        : times;
}
