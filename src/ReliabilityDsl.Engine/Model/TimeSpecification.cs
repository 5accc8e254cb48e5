namespace ReliabilityDsl.Engine;

/// <summary>
/// Says when a system is analysed: in the steady state, at time points, or over periods. An analysis gives one set of
/// values for each of the <see cref="Count"/> entries, and a <i>time index</i> is the number of such an entry.
/// </summary>
/// <remarks>
/// The hierarchy is closed. Code that chooses a method by the case calls <c>Match</c>, so that it fails to
/// compile when a case is added.
/// </remarks>
internal abstract class TimeSpecification
{
    private TimeSpecification()
    {
    }

    /// <summary>The steady state, which has one entry.</summary>
    public static TimeSpecification SteadyState { get; } = new SteadyStateCase();

    public bool IsSteadyState => this is SteadyStateCase;

    public bool IsOverPeriods => this is PeriodsCase;

    /// <summary>The number of entries.</summary>
    public abstract int Count { get; }

    /// <summary>The time points, for code that is only reached when there are time points.</summary>
    /// <exception cref="InvalidOperationException">This is another case.</exception>
    public virtual Rational[] TimePoints => throw new InvalidOperationException("There are no time points.");

    /// <summary>The periods. The list is empty in the other cases.</summary>
    public Period[] Periods => Match(() => [], _ => [], periods => periods);

    /// <summary>The last time that any entry needs, or null in the steady state.</summary>
    public Rational? Horizon =>
        Match<Rational?>(() => null, times => times.LastOrDefault(), periods => periods.Max(period => period.To));

    /// <summary>One entry for each of these periods. They are sorted, and may overlap or leave gaps.</summary>
    public static TimeSpecification OverPeriods(params Period[] periods) => new PeriodsCase(periods);

    /// <summary>One entry for each of these times, which are not negative and are in increasing order.</summary>
    public static TimeSpecification AtTimes(params Rational[] times) => new TimePointsCase(times);

    /// <summary>Calls the function for the case that this is.</summary>
    public abstract T Match<T>(Func<T> steadyState, Func<Rational[], T> timePoints, Func<Period[], T> periods);

    /// <summary>The same, for a method that gives no results over a period.</summary>
    public T Match<T>(Func<T> steadyState, Func<Rational[], T> timePoints) =>
        Match(steadyState, timePoints, _ => throw new ModelException("this method gives no results over a period"));

    /// <summary>Returns the specification that has only this entry.</summary>
    public TimeSpecification Entry(int timeIndex) =>
        Match(() => this, times => AtTimes(times[timeIndex]), periods => OverPeriods(periods[timeIndex]));

    /// <summary>Returns the length of an entry's period, or NaN if the entry is not a period.</summary>
    public double PeriodLength(int timeIndex) => IsOverPeriods ? Periods[timeIndex].Length.ToDouble() : double.NaN;

    /// <summary>Returns the time points, or an empty list in the other cases.</summary>
    public Rational[] ToTimeList() => Match(() => [], times => times, _ => []);

    private sealed class SteadyStateCase : TimeSpecification
    {
        public override int Count => 1;

        public override T Match<T>(Func<T> steadyState, Func<Rational[], T> timePoints, Func<Period[], T> periods) =>
            steadyState();
    }

    private sealed class TimePointsCase(Rational[] times) : TimeSpecification
    {
        public override int Count => times.Length;

        public override Rational[] TimePoints => times;

        public override T Match<T>(Func<T> steadyState, Func<Rational[], T> timePoints, Func<Period[], T> periods) =>
            timePoints(times);
    }

    private sealed class PeriodsCase(Period[] entries) : TimeSpecification
    {
        public override int Count => entries.Length;

        public override T Match<T>(Func<T> steadyState, Func<Rational[], T> timePoints, Func<Period[], T> periods) =>
            periods(entries);
    }
}
