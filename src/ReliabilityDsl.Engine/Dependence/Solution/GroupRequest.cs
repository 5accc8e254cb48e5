using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>What a query needs from one dependency group, or from several identical ones.</summary>
internal sealed class GroupRequest(ResolvedQuery query)
{
    /// <summary>The measures of components that need only the outputs, and the causes of their changes.</summary>
    private static readonly Measure[] OutputMeasures =
    [
        Measure.Birnbaum, Measure.Criticality, Measure.Raw, Measure.Rrw, Measure.ConditionalAvailability,
        Measure.ConditionalMean, Measure.BarlowProschan,
    ];

    public ResolvedQuery Query { get; } = query;

    /// <summary>The interventions. Each lists its members in ascending order.</summary>
    public List<(int Member, int State)[]> Interventions { get; } = [];

    /// <summary>The members that are moved to their next or previous state.</summary>
    public HashSet<(int Member, TransitionDirection Direction)> Moves { get; } = [];

    /// <summary>Whether some rows are about single members, and not only about the system, crews and stocks.</summary>
    public bool HasMemberRows { get; private set; }

    public bool NeedsEntries => HasMemberRows && Array.Exists(Measures, measure => measure.IsScaledDerivative);

    public bool NeedsUnits => Array.Exists(Measures, measure => measure.HasAnyKey(MeasureKeys.Subcomponent));

    /// <summary>Whether no row reads the state of a member, so <see cref="IrrelevantMembers"/> may be used.</summary>
    public bool NeedsOnlyOutputs => Array.TrueForAll(Measures, measure =>
        !measure.HasAnyKey(MeasureKeys.Component | MeasureKeys.Subcomponent) || OutputMeasures.Contains(measure));

    private Measure[] Measures => Query.Requested.Measures;

    /// <summary>The part of an intervention that concerns one group, with the members numbered within it.</summary>
    public static (int Member, int State)[] Within(DependencyGroup group, int[] components, int[] states) =>
    [
        .. components.Select((component, i) => (Member: Array.BinarySearch(group.Components, component), states[i]))
            .Where(held => held.Member >= 0)
            .Order(),
    ];

    /// <summary>The states of the members of a contrast at one corner. Each set bit chooses a lower state.</summary>
    public static int[] CornerOf(JointContrast contrast, int corner) =>
        [.. contrast.States.Select((state, i) => ((corner >> i) & 1) == 0 ? state : contrast.Versus[i])];

    /// <summary>Adds what the rows of a member need.</summary>
    public void AddMember(int member, ComponentType type)
    {
        const MeasureKeys MemberKeys = MeasureKeys.Component | MeasureKeys.Subcomponent;
        foreach (var measure in Measures.Where(each => each.HasAnyKey(MemberKeys)))
        {
            HasMemberRows = true;
            Interventions.AddRange(HeldStates(measure, type).Select(state => new[] { (member, state) }));
            if (DirectionOf(measure.RequiredQuantities) is { } direction && measure.NoDependentRowReason(type) is null)
            {
                Moves.Add((member, direction));
            }
        }
    }

    public void AddContrast(DependencyGroup group, JointContrast contrast)
    {
        HasMemberRows = true;
        for (var corner = 0; corner < 1 << contrast.Members.Length; corner++)
        {
            Interventions.Add(Within(group, contrast.Members, CornerOf(contrast, corner)));
        }
    }

    private static IEnumerable<int> HeldStates(Measure measure, ComponentType type) => measure switch
    {
        _ when measure == Measure.Criticality || measure == Measure.Rrw => [type.BestState],
        _ when measure == Measure.Raw => [type.WorstState],
        _ when measure == Measure.Birnbaum => [type.BestState, type.WorstState],
        _ when measure == Measure.ConditionalAvailability || measure == Measure.ConditionalMean
            || measure == Measure.CmRate => Enumerable.Range(0, type.States.Length),
        _ => [],
    };

    private static TransitionDirection? DirectionOf(RequiredQuantities required) => required switch
    {
        RequiredQuantities.NextChange or RequiredQuantities.NextEffect => TransitionDirection.Next,
        RequiredQuantities.PreviousChange or RequiredQuantities.PreviousEffect => TransitionDirection.Previous,
        _ => null,
    };
}
