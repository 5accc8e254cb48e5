namespace ReliabilityDsl.Engine;

/// <summary>A state of a component.</summary>
/// <param name="Name">The name, which is unique within its component.</param>
/// <param name="Value">The physical value, such as a capacity.</param>
/// <param name="WorkingSubcomponents">The subcomponents that work in this state, without the component's name.</param>
internal sealed record State(string Name, Rational Value, string[] WorkingSubcomponents);
