using System.Linq.Expressions;

namespace ReliabilityDsl.Engine;

/// <summary>What the engine is given: independent components, and the structure function φ over their physical values.</summary>
/// <param name="name">The system's name.</param>
/// <param name="components">With distinct names. Some may be unused by φ.</param>
/// <param name="structure">A part that is used twice may be the same object; it is then read once.</param>
/// <param name="parameters">The model's <c>param</c>s, in the order of their declaration.</param>
internal sealed class MultistateSystem(
    string name, Component[] components, Expression<Func<StateVector, Rational>> structure, Quantity.Parameter[] parameters)
{
    private Dictionary<string, int>? places;

    public string Name { get; } = name;

    public Component[] Components { get; } = components;

    public Expression<Func<StateVector, Rational>> Structure { get; } = structure;

    public Quantity.Parameter[] Parameters { get; } = parameters;

    /// <summary>Whether φ is a truth value, so that it has the level 1 even if it is constant.</summary>
    public bool IsBinary { get; init; }

    /// <summary>The component's place in <see cref="Components"/>, or −1.</summary>
    public int FindIndex(string component)
    {
        places ??= Components.Index().ToDictionary(entry => entry.Item.Name, entry => entry.Index);
        return places.GetValueOrDefault(component, -1);
    }

    public int IndexOf(string component) =>
        FindIndex(component) is >= 0 and var index ? index : throw new ModelException($"the model has no component named {component}");
}
