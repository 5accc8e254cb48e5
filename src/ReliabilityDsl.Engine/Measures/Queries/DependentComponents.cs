namespace ReliabilityDsl.Engine.Measures;

/// <summary>What the definitions of the measures need to know about the members of dependency groups.</summary>
internal static class DependentComponents
{
    /// <summary>Whether the next and the previous state are known without the history of the component.</summary>
    public static bool HasFixedOrder(ComponentType type) =>
        type is not ComponentType.SemiMarkov || type.States.Length <= 2;

    /// <summary>
    /// The next or the previous state of a component that <see cref="HasFixedOrder"/>. In a process, a state that is
    /// never left is its own next state, and one that is never entered is its own previous state.
    /// </summary>
    public static int AdjacentState(ComponentType type, int state, TransitionDirection direction)
    {
        var count = type.States.Length;
        var isNext = direction == TransitionDirection.Next;
        var other = (state + (isNext ? 1 : count - 1)) % count;
        var pair = isNext ? (state, other) : (other, state);
        return type is not ComponentType.SemiMarkov || type.AllStatePairs.Contains(pair) ? other : state;
    }

    /// <summary>Names a group in a message, by its first members.</summary>
    public static string Describe(MultistateSystem system, DependencyGroup group)
    {
        const int MaxNames = 3;
        var names = string.Join(", ", group.Components.Take(MaxNames).Select(i => $"'{system.Components[i].Name}'"));
        return group.Components.Length <= MaxNames
            ? $"the dependency group of {names}"
            : $"the dependency group of {names} and {group.Components.Length - MaxNames} more";
    }
}
