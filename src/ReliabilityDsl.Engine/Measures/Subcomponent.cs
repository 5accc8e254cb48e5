namespace ReliabilityDsl.Engine.Measures;

/// <summary>Something that works or not, and can be blamed for a failure.</summary>
/// <param name="Name">As printed: <c>pair.A</c>, or the name of a two-state component.</param>
/// <param name="Component">Whose states tell whether it works.</param>
/// <param name="FailureTransitions">The jumps that count against it.</param>
internal sealed record Subcomponent(string Name, int Component, (int From, int To)[] FailureTransitions)
{
    /// <summary>The units that a component's states list. One that lists none is a unit itself if it has two states.</summary>
    /// <param name="component">The component.</param>
    /// <param name="place">Its place in the system.</param>
    /// <param name="commonCause">Whether a jump counts even if it changes other units too.</param>
    public static IEnumerable<Subcomponent> ListFor(Component component, int place, bool commonCause)
    {
        var (kind, states) = (component.Type, component.Type.States);
        string[] names = [.. states.SelectMany(state => state.WorkingSubcomponents).Distinct()];
        if (names.Length == 0)
        {
            return states.Length == 2
                ? [new Subcomponent(component.Name, place, Array.FindAll(kind.StatePairs, jump => jump.From == kind.BestState && jump.To != jump.From))]
                : [];
        }

        bool Counts(string unit, string[] before, string[] after) => before.Contains(unit) && !after.Contains(unit)
            && (commonCause || names.All(other => other == unit || before.Contains(other) == after.Contains(other)));
        return from unit in names
               let stops = Array.FindAll(kind.StatePairs, jump => Counts(unit, states[jump.From].WorkingSubcomponents, states[jump.To].WorkingSubcomponents))
               select new Subcomponent($"{component.Name}.{unit}", place, stops);
    }
}
