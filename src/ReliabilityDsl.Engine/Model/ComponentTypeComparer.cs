namespace ReliabilityDsl.Engine;

/// <summary>
/// Compares component types by every property that a result can depend on, except their interactions. Two quantities
/// are equal if they are the same formula in the same parameters.
/// </summary>
internal sealed class ComponentTypeComparer : IEqualityComparer<ComponentType>
{
    // Below this depth, formulas are compared by reference, which keeps the comparison cheap.
    private const int MaxDepth = 5;

    private const int HashMultiplier = 1_000_003;

    public static bool AreEqual(Quantity? one, Quantity? other) => AreEqual(one, other, MaxDepth);

    public static int HashOf(Quantity? quantity) => quantity is null ? 0 : HashOf(quantity, MaxDepth);

    public bool Equals(ComponentType? x, ComponentType? y) =>
        x!.GetType() == y!.GetType()
        && x.Space.HasStates(y.States)
        && AllMatch(x.InitialDistribution ?? [], y.InitialDistribution ?? [], AreEqual)
        && (x is ComponentType.LifeCycle cycle
            ? AllMatch(cycle.SojournTimes, ((ComponentType.LifeCycle)y).SojournTimes, AreEqual)
            : AllMatch(x.Transitions, y.Transitions, AreEqual));

    public int GetHashCode(ComponentType obj)
    {
        var hash = 0;
        foreach (var state in obj.States)
        {
            hash = hash * HashMultiplier + state.Value.GetHashCode() + state.Name.GetHashCode(StringComparison.Ordinal);
        }

        foreach (var probability in obj.InitialDistribution ?? [])
        {
            hash = hash * HashMultiplier + HashOf(probability);
        }

        // A life cycle creates its transitions only when they are needed.
        foreach (var time in (obj as ComponentType.LifeCycle)?.SojournTimes ?? [])
        {
            hash = hash * HashMultiplier + HashOf(time);
        }

        foreach (var transition in obj is ComponentType.SemiMarkov ? obj.Transitions : [])
        {
            hash = hash * HashMultiplier + HashOf(transition.Time) + HashOf(transition.Probability) + transition.To;
        }

        return hash;
    }

    private static int HashOf(Distribution time)
    {
        var hash = 0;
        foreach (var (_, value) in time.Arguments)
        {
            hash = hash * HashMultiplier + HashOf(value);
        }

        return hash;
    }

    private static int HashOf(Quantity quantity, int depth)
    {
        if (quantity is Quantity.Parameter || (depth == 0 && !quantity.IsConstant))
        {
            return quantity.GetHashCode();
        }

        var hash = quantity.Value.GetHashCode();
        foreach (var operand in quantity.Operands)
        {
            hash = hash * HashMultiplier + HashOf(operand, depth - 1);
        }

        return hash;
    }

    private static bool AreEqual(Quantity? one, Quantity? other, int depth)
    {
        if (one == other || one is null || other is null || (depth == 0 && !one.IsConstant))
        {
            return one == other;
        }

        if (one.IsConstant || !one.HasSameOperation(other))
        {
            return one.HasSameOperation(other);
        }

        var operands = one.Operands;
        var otherOperands = other.Operands;
        var areEqual = operands.Length == otherOperands.Length;
        for (var i = 0; areEqual && i < operands.Length; i++)
        {
            areEqual = AreEqual(operands[i], otherOperands[i], depth - 1);
        }

        return areEqual;
    }

    private static bool AreEqual(Transition one, Transition other) =>
        one.From == other.From
        && one.To == other.To
        && AreEqual(one.Time, other.Time)
        && AreEqual(one.Probability, other.Probability);

    private static bool AreEqual(Distribution one, Distribution other) => one.Family == other.Family
        && AllMatch(one.Arguments, other.Arguments, (a, b) => a.Name == b.Name && AreEqual(a.Value, b.Value));

    private static bool AllMatch<T>(T[] one, T[] other, Func<T, T, bool> match)
    {
        var areEqual = one.Length == other.Length;
        for (var i = 0; areEqual && i < one.Length; i++)
        {
            areEqual = match(one[i], other[i]);
        }

        return areEqual;
    }
}
