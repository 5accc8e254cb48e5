using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine.Simulation.EventKernel;

/// <summary>
/// The instants at which a calendar changes its value, or at which a periodic event occurs. They are numbered from 0.
/// Each time is computed from its number, so that rounding errors do not add up along a path.
/// </summary>
internal sealed class Timetable
{
    private static readonly ConditionalWeakTable<SharedCalendar, Timetable> OfCalendars = [];

    // The instants of the first period, and for a calendar the rank of its value after each of them.
    private readonly double[] times;
    private readonly int[] ranks;
    private readonly double period;

    private Timetable(double[] times, int[] ranks, Rational? period, double transientEnd)
    {
        this.times = times;
        this.ranks = ranks;
        this.period = period?.ToDouble() ?? 0;
        Period = times.Length > 0 ? period : null;
        TransientEnd = transientEnd;
    }

    /// <summary>The time after which the instants repeat, or null if there is a last one.</summary>
    public Rational? Period { get; }

    /// <summary>The time from which it is periodic, or constant.</summary>
    public double TransientEnd { get; }

    /// <summary>The average number of instants per unit of time, in the steady state.</summary>
    public double Rate => Period is null ? 0 : times.Length / period;

    public static Timetable Of(PeriodicSchedule schedule) => new(
        [schedule.First.Value.ToDouble()],
        [],
        schedule.Period.Value,
        Math.Max((schedule.First.Value - schedule.Period.Value).ToDouble(), 0));

    public static Timetable Of(SharedCalendar calendar) => OfCalendars.GetValue(calendar, Create);

    /// <summary>Returns the time of an instant, which is infinite after the last one.</summary>
    public double TimeOf(long number)
    {
        if (Period is null)
        {
            return number < times.Length ? times[number] : double.PositiveInfinity;
        }

        var (cycle, index) = Math.DivRem(number, times.Length);
        return cycle * period + times[index];
    }

    /// <summary>Returns the rank of a calendar's value after an instant.</summary>
    public int RankAfter(long number) => ranks[number % ranks.Length];

    /// <summary>Returns the time of the first instant after a time.</summary>
    public double FindNext(double time)
    {
        var cycle = Period is null ? 0 : Math.Max(Math.Floor((time - times[0]) / period), 0);
        var found = Array.BinarySearch(times, time - cycle * period);
        return TimeOf((long)cycle * times.Length + (found >= 0 ? found + 1 : ~found));
    }

    private static Timetable Create(SharedCalendar calendar)
    {
        int RankAfter(int step) => calendar.Ranks[(step + 1) % calendar.Ranks.Length];
        int[] steps = [.. Enumerable.Range(0, calendar.Ends.Length).Where(i => RankAfter(i) != calendar.Ranks[i])];
        var times = Array.ConvertAll(steps, step => calendar.Ends[step].ToDouble());
        var transientEnd = calendar.Period is null ? times.LastOrDefault() : 0;
        return new Timetable(times, Array.ConvertAll(steps, RankAfter), calendar.Period, transientEnd);
    }
}
