namespace ReliabilityDsl.Engine.Simulation.Estimators;

/// <summary>
/// The offsets of one component's totals in a <see cref="TimePointTotalsLayout"/>. An offset of −1 means that the part
/// is not recorded. Values and levels are in ascending order. Of two indices, the second changes faster.
/// </summary>
/// <remarks>φ(x) is φ with this component set to x, m is a level, and [A] is 1 if A holds and otherwise 0.</remarks>
/// <param name="Type">The type of the component.</param>
/// <param name="NeedsEveryValue">Whether φ(x) is needed for every value, or only for the next and previous.</param>
/// <param name="States">
/// The weight of each state, and then the entries into each state. Entries are counted only in the steady state, and an
/// exponential transition counts as its rate × the time at risk. State sampling leaves both parts at 0. A component
/// that φ does not use can have only this part.
/// </param>
/// <param name="LevelExcess">By value and level: [φ(value) ≥ m] − [φ ≥ m].</param>
/// <param name="MeanExcess">By value: φ(value) − φ.</param>
/// <param name="Changes">
/// [φ(next) ≠ φ] and |φ(next) − φ|, and then the same for the previous state. The totals of a direction that was not
/// requested have no meaning.
/// </param>
/// <param name="Exceedance">By two values a and b: [φ(a) > φ(b)] if a is higher than b, and otherwise 0.</param>
/// <param name="Failures">
/// By index in <see cref="ComponentType.StatePairs"/> and level: the frequency of the transition ×
/// [φ(from) ≥ m > φ(to)]. If failure frequencies are needed, every used component with a transition has this part and
/// its states, even if the query does not name it.
/// </param>
internal readonly record struct ComponentOffsets(
    ComponentType Type,
    bool NeedsEveryValue,
    int States,
    int LevelExcess,
    int MeanExcess,
    int Changes,
    int Exceedance,
    int Failures)
{
    /// <summary>An index within <see cref="Changes"/> is a direction plus a quantity.</summary>
    public const int ToNext = 0, ToPrevious = 2, IsChanged = 0, AbsoluteChange = 1, ChangeCount = 4;

    /// <summary>The rank of the value of each state. This copy saves a lookup in the inner loops.</summary>
    public int[] Ranks { get; } = Type.Rank;

    public int ValueCount { get; } = Type.Values.Length;

    /// <summary>The indices of the totals that have the dimension of φ.</summary>
    public IEnumerable<int> OutputTotals =>
    [
        .. MeanExcess < 0 ? [] : Enumerable.Range(MeanExcess, Type.Values.Length),
        .. Changes < 0 ? [] : new[] { Changes + ToNext + AbsoluteChange, Changes + ToPrevious + AbsoluteChange },
    ];
}
