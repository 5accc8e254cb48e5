namespace ReliabilityDsl.Engine.Measures;

/// <summary>
/// A part of a component that either works or does not, and to which a system failure can be attributed. The model
/// language and the manual call it a unit.
/// </summary>
/// <param name="Name">The name in results: <c>pair.A</c>, or the name of a component with two states.</param>
/// <param name="Component">The index of the component whose state says whether it works.</param>
/// <param name="FailureTransitions">The transitions of the component that count as failures of this part.</param>
internal sealed record Subcomponent(string Name, int Component, (int From, int To)[] FailureTransitions)
{
    /// <summary>For each state of the component, whether this part works in it.</summary>
    public bool[] WorksIn { get; private init; } = [];

    /// <summary>
    /// Lists the subcomponents that a component's states name. A component that names none, and has two states, is its
    /// own subcomponent.
    /// </summary>
    /// <param name="component">The component.</param>
    /// <param name="index">Its index in the system.</param>
    /// <param name="commonCause">Whether a transition counts even if other subcomponents change in it too.</param>
    public static IEnumerable<Subcomponent> ListFor(Component component, int index, bool commonCause)
    {
        var type = component.Type;
        string[] names = [.. type.States.SelectMany(state => state.WorkingSubcomponents).Distinct()];
        if (names.Length == 0)
        {
            bool LeavesBestState((int From, int To) pair) => pair.From == type.BestState && pair.To != pair.From;

            if (type.States.Length != 2)
            {
                return [];
            }

            var failures = Array.FindAll(type.StatePairs, LeavesBestState);
            return [new(component.Name, index, failures) { WorksIn = [type.BestState == 0, type.BestState == 1] }];
        }

        bool IsFailureOf(string name, (int From, int To) pair)
        {
            var before = type.States[pair.From].WorkingSubcomponents;
            var after = type.States[pair.To].WorkingSubcomponents;
            return before.Contains(name) && !after.Contains(name)
                && (commonCause
                    || names.All(other => other == name || before.Contains(other) == after.Contains(other)));
        }

        return names.Select(name => new Subcomponent(
            $"{component.Name}.{name}", index, Array.FindAll(type.StatePairs, pair => IsFailureOf(name, pair)))
        {
            WorksIn = Array.ConvertAll(type.States, state => state.WorkingSubcomponents.Contains(name)),
        });
    }
}
