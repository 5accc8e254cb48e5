namespace ReliabilityDsl.Engine.Measures;

/// <summary>Something that works or not, and can be blamed for a failure.</summary>
/// <param name="Name">As printed: <c>pair.A</c>, or the name of a two-state component.</param>
/// <param name="Component">Whose states tell whether it works.</param>
/// <param name="Stops">The jumps that count against it.</param>
internal sealed record Unit(string Name, int Component, (int From, int To)[] Stops)
{
    /// <summary>The units that a component's states list. One that lists none is a unit itself if it has two states.</summary>
    /// <param name="component">The component.</param>
    /// <param name="place">Its place in the system.</param>
    /// <param name="commonCause">Whether a jump counts even if it changes other units too.</param>
    public static IEnumerable<Unit> Of(Component component, int place, bool commonCause)
    {
        var (kind, states) = (component.Kind, component.Kind.States);
        string[] names = [.. states.SelectMany(state => state.Working).Distinct()];
        if (names.Length == 0)
        {
            return states.Length == 2
                ? [new Unit(component.Name, place, Array.FindAll(kind.Jumps, jump => jump.From == kind.Best && jump.To != jump.From))]
                : [];
        }

        bool Counts(string unit, string[] before, string[] after) => before.Contains(unit) && !after.Contains(unit)
            && (commonCause || names.All(other => other == unit || before.Contains(other) == after.Contains(other)));
        return from unit in names
               let stops = Array.FindAll(kind.Jumps, jump => Counts(unit, states[jump.From].Working, states[jump.To].Working))
               select new Unit($"{component.Name}.{unit}", place, stops);
    }
}
