namespace ReliabilityDsl.Engine;

/// <summary>
/// Says when a system is analysed: in the steady state, or at given time points. An analysis gives one set of values
/// for each of the <see cref="Count"/> entries, and a <i>time index</i> is the number of such an entry.
/// </summary>
/// <remarks>
/// The hierarchy is closed. Code that chooses a method by the case calls <see cref="Match"/>, so that it fails to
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

    /// <summary>The number of entries.</summary>
    public abstract int Count { get; }

    /// <summary>The time points, for code that is only reached when there are time points.</summary>
    /// <exception cref="InvalidOperationException">This is another case.</exception>
    public virtual Rational[] TimePoints => throw new InvalidOperationException("There are no time points.");

    /// <summary>One entry for each of these times, which are not negative and are in increasing order.</summary>
    public static TimeSpecification AtTimes(params Rational[] times) => new TimePointsCase(times);

    /// <summary>Calls the function for the case that this is.</summary>
    public abstract T Match<T>(Func<T> steadyState, Func<Rational[], T> timePoints);

    /// <summary>Returns the specification that has only this entry.</summary>
    public TimeSpecification Entry(int timeIndex) => Match(() => this, times => AtTimes(times[timeIndex]));

    /// <summary>Converts to the form of the public API, in which an empty list stands for the steady state.</summary>
    public Rational[] ToTimeList() => Match(() => [], times => times);

    private sealed class SteadyStateCase : TimeSpecification
    {
        public override int Count => 1;

        public override T Match<T>(Func<T> steadyState, Func<Rational[], T> timePoints) => steadyState();
    }

    private sealed class TimePointsCase(Rational[] times) : TimeSpecification
    {
        public override int Count => times.Length;

        public override Rational[] TimePoints => times;

        public override T Match<T>(Func<T> steadyState, Func<Rational[], T> timePoints) => timePoints(times);
    }
}
