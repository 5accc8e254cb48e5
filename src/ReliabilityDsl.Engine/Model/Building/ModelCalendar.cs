using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

/// <summary>
/// A value that follows a timetable from time 0, such as a demand or a shift. A structure function reads it as
/// <c>x[calendar]</c>, and a speed or a condition with <see cref="StateFormula.ValueOf(ModelCalendar)"/>. It is
/// immutable.
/// </summary>
/// <remarks>A calendar with no step, or a length that is not above zero, throws <see cref="ModelException"/>.</remarks>
public sealed class ModelCalendar
{
    private ModelCalendar(string name, (Rational Value, ParameterFormula Length)[] steps, Quantity[] last) =>
        Definition = new(
            ArgumentChecks.NonEmptyName(name),
            [.. steps.Select(step => Quantity.Constant(step.Value)), .. last],
            Array.ConvertAll(steps, step => ParameterFormula.Read(step.Length)));

    internal SharedCalendar Definition { get; }

    /// <summary>Creates a calendar whose steps repeat.</summary>
    public static ModelCalendar Repeating(string name, params (Rational Value, ParameterFormula Length)[] steps) =>
        new(name, ArgumentChecks.CopyOfItems(steps), []);

    /// <summary>Creates a calendar that runs through its steps once, and then keeps the last value for ever.</summary>
    public static ModelCalendar Once(string name, (Rational Value, ParameterFormula Length)[] steps, Rational last) =>
        new(name, ArgumentChecks.CopyOfItems(steps), [last]);
}
