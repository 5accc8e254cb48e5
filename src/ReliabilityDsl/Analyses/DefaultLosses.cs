using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Analyses;

/// <summary>
/// Puts the losses before the <see cref="DefaultMeasures"/> of the components, if they are cheap. A ranking by
/// importance alone can start with a component that never fails. The limits were chosen by experience.
/// </summary>
internal static class DefaultLosses
{
    // The losses need about 16 passes over the diagram for each time, and a period needs some hundred times.
    private const long MaxEdges = 100_000, MaxEdgesOverPeriods = 5_000;

    // Each event of a simulation evaluates φ once for each degraded component.
    private const int MaxSimulatedComponents = 200;

    // The losses in a group visit every subset of its degraded members, where identical members are only counted.
    private const int MaxTypesInGroup = 10;

    /// <param name="query">A query with the default measures.</param>
    /// <param name="edgeCount">The size of the decision diagram, or 0 if none is used.</param>
    /// <param name="notes">Receives a note if the losses are left out because of their cost.</param>
    public static ResolvedQuery AddTo(ResolvedQuery query, long edgeCount, List<Diagnostic> notes)
    {
        if (!IsUseful(query, isSimulated: edgeCount == 0))
        {
            return query;
        }

        var isCheap = edgeCount == 0
            ? query.System.Components.Length <= MaxSimulatedComponents
            : edgeCount <= (query.When.IsOverPeriods ? MaxEdgesOverPeriods : MaxEdges) && HasSmallGroups(query);
        if (!isCheap)
        {
            notes.Add(Diagnostic.Note(
                "the losses are left out, because the model is large; use --measures loss,loss-share to get them"));
            return query;
        }

        // Without a mean, φ is 0 or 1, and the losses only split the unavailability.
        var measures = query.Requested.Measures;
        var showsAmounts = measures.Contains(Measure.Mean) && query.When.Count == 1;
        Measure[] losses = showsAmounts ? [Measure.Loss, Measure.LossShare] : [Measure.LossShare];
        var ofSystem = measures.TakeWhile(measure => measure.IsOfSystem).ToArray();
        return query.WithMeasures([.. ofSystem, .. losses, .. measures[ofSystem.Length..]]);
    }

    private static bool HasSmallGroups(ResolvedQuery query) => Array.TrueForAll(
        query.System.DependencyGroups,
        group => group.Components.DistinctBy(query.TypeOf).Count() <= MaxTypesInGroup);

    // The losses need the state of every member, so a non-repairable group could not forget its irrelevant members.
    private static bool CanForgetMembers(ResolvedQuery query) =>
        query.System.DependencyGroups.Length > 0 && query.IsNonRepairable;

    // The default measures of a simulation at a time or in the steady state are part of the format of its shards.
    private static bool IsUseful(ResolvedQuery query, bool isSimulated) =>
        query is { System.Components.Length: > 1, SystemValues.Length: > 1 }
        && Measure.Loss.NotApplicableReason(query) is null
        && query.When.Match(
            steadyState: () => !isSimulated && !query.IsNonRepairable,
            timePoints: times => !isSimulated && times is [{ Sign: > 0 }] && !CanForgetMembers(query),
            periods: _ => true);
}
