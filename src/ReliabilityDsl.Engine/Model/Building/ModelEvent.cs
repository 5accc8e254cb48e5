using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

/// <summary>
/// An event on which components can change state, for <see cref="Component.WithTransitionOn"/>. Components share an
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

    /// <summary>Creates an event that recurs, with this time between its occurrences.</summary>
    public static ModelEvent After(string name, Distribution interval) =>
        new(name, interval ?? throw new ArgumentNullException(nameof(interval)), null);

    /// <summary>Creates an event that occurs each time the condition becomes true.</summary>
    public static ModelEvent When(string name, StateFormula condition) =>
        new(name, null, condition ?? throw new ArgumentNullException(nameof(condition)));
}
