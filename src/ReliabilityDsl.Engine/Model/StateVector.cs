namespace ReliabilityDsl;

/// <summary>
/// The physical values of all components: the argument of a structure function. The function is read as an expression
/// tree, so an index must not depend on the vector, and the whole vector cannot be passed to another function.
/// A model is invalid if its function names a component that it does not have.
/// </summary>
public sealed class StateVector
{
    private readonly Engine.MultistateSystem system;
    private readonly Rational[] values;

    internal StateVector(Engine.MultistateSystem system, Rational[] values)
    {
        this.system = system;
        this.values = values;
    }

    /// <summary>The value of the component at this index in the model's list, counted from 0.</summary>
    public Rational this[int index] => values[index];

    /// <summary>The value of the component with this name.</summary>
    public Rational this[string name] => values[system.IndexOf(name)];

    /// <summary>The value of the model's component that has the same name as this one.</summary>
    public Rational this[Component component] => this[component.Name];

    /// <summary>The value of a calendar at the time.</summary>
    public Rational this[ModelCalendar calendar] => throw NotExecutable();

    /// <summary>What a storage delivers.</summary>
    public Rational this[Storage storage] => throw NotExecutable();

    /// <summary>The values of these components, for the functions of <see cref="Phi"/> that take many.</summary>
    public Rational[] Of(IEnumerable<Component> components) => [.. components.Select(component => this[component])];

    private static NotSupportedException NotExecutable() =>
        new("A model replaces calendars and storages when it reads its structure function.");
}
