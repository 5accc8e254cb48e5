using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

/// <summary>
/// An event on which components can change state, for <c>Component.WithTransitionOn</c>. Components share an
/// event by using the same object. Events at one instant occur in the order of their first use. It is immutable.
/// </summary>
public sealed class ModelEvent
{
    private ModelEvent(string name, Distribution? interval, StateFormula? condition)
    {
        Name = ArgumentChecks.NonEmptyName(name);
        Interval = interval;
        Condition = condition;
    }

    internal string Name { get; }

    internal Distribution? Interval { get; }

    internal StateFormula? Condition { get; }

    internal PeriodicSchedule? Schedule { get; private init; }

    /// <summary>Creates an event at fixed times, such as a proof test. All such events count from time 0.</summary>
    /// <param name="name">The name under which results are reported.</param>
    /// <param name="period">The time between two occurrences.</param>
    /// <param name="first">The time of the first occurrence, or null for one period.</param>
    /// <exception cref="ModelException">The period is not above zero, or the first time is negative.</exception>
    public static ModelEvent Every(string name, ParameterFormula period, ParameterFormula? first = null) =>
        new(name, null, null) { Schedule = new(ParameterFormula.Read(period), ParameterFormula.Read(first ?? period)) };

    /// <summary>Creates an event that recurs, with this time between its occurrences.</summary>
    public static ModelEvent After(string name, Distribution interval) =>
        new(name, interval ?? throw new ArgumentNullException(nameof(interval)), null);

    /// <summary>Creates an event that occurs each time the condition becomes true.</summary>
    public static ModelEvent When(string name, StateFormula condition) =>
        new(name, null, condition ?? throw new ArgumentNullException(nameof(condition)));
}
