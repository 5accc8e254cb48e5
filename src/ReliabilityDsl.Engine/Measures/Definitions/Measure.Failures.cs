using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl;

// The measures that attribute system failures to components and their units.
public sealed partial class Measure
{
    /// <summary>
    /// The Barlow-Proschan importance: the fraction of <see cref="FailureFrequency"/> that the component causes. If no
    /// component is repaired and no time is given, it is the probability that the component causes the first failure.
    /// </summary>
    public static Measure BarlowProschan { get; } = new(
        "barlow-proschan",
        ComponentAndLevel | MeasureKeys.TimedEvent,
        "The fraction of the system failures that the component causes.")
    {
        Symbol = "I_BP",
        RequiredQuantities = RequiredQuantities.FailureFrequencies,
        NotApplicableReason = UnlessDynamic,
        SystemFormula = (system, key) =>
            system.FailureFrequency(key.Component, key.Level) / system.FailureFrequency(key.Level),
        LifetimeFormula = (lifetime, key, _) => lifetime.FirstFailureProbability(key.Component, key.Level),
    };

    /// <summary>
    /// The Natvig importance of a binary, non-repairable component: the system lifetime that one minimal repair of it
    /// gains, as a fraction of the sum over all components.
    /// </summary>
    public static Measure Natvig { get; } = new(
        "natvig",
        ComponentAndLevel,
        "The system lifetime gained by one minimal repair of the component, as a fraction of the sum over components.")
    {
        Symbol = "I_N",
        NotApplicableReason = query => UnlessDynamic(query) ?? UnlessBinaryWithoutRepair(query),
        LifetimeFormula = (lifetime, key, _) =>
            lifetime.MinimalRepairGain(key.Component, key.Level) / lifetime.TotalMinimalRepairGain(key.Level),
    };

    /// <summary>The frequency with which φ falls below the level in a transition in which this unit fails.</summary>
    public static Measure HellmichBergRate { get; } = new(
        "hellmich-berg-rate",
        MeasureKeys.Subcomponent | MeasureKeys.Level,
        "How often the system falls below the level because this unit stops working.")
    {
        Symbol = "w(unit)",
        TimeExponent = -1,
        RequiredQuantities = RequiredQuantities.FailureFrequencies,
        NotApplicableReason = query => UnlessDynamic(query) ?? UnlessSubcomponents(query),
        SystemFormula = (system, key) => system.FailureFrequency(system.Query.Subcomponents[key.Item], key.Level),
    };

    /// <summary>The <see cref="HellmichBergRate"/> of a unit, as a fraction of the sum over all units.</summary>
    public static Measure HellmichBerg { get; } = new(
        "hellmich-berg",
        MeasureKeys.Subcomponent | MeasureKeys.Level,
        "The fraction that this unit causes, of the system failures that occur when a unit stops working.")
    {
        Symbol = "I_HB",
        RequiredQuantities = RequiredQuantities.FailureFrequencies,
        NotApplicableReason = query => UnlessDynamic(query) ?? UnlessSubcomponents(query),
        SystemFormula = (system, key) => system.FailureFrequency(system.Query.Subcomponents[key.Item], key.Level)
            / system.FailureFrequencyOfAllSubcomponents(key.Level),
    };

    private static Measure[] FailureCauseMeasures => [BarlowProschan, Natvig, HellmichBergRate, HellmichBerg];

    private static string? UnlessSubcomponents(ResolvedQuery query) => query.Subcomponents.Length > 0
        ? null
        : "the model has no units: no component has two states, and no state lists working units";

    private static string? UnlessBinaryWithoutRepair(ResolvedQuery query)
    {
        if (query.System.DependencyGroups is [var group, ..])
        {
            return $"it needs independent components, and {query.System.Components[group.Components[0]].Name} is not";
        }

        if (query.FindUsedComponents(type => type.States.Length > 2 || type.IsRepairable) is [var other, ..])
        {
            return $"it needs binary components that are never repaired, and {other.Name} is not one";
        }

        return query.FindUsedComponents(IsRenewedWhileUp) is [var renewed, ..]
            ? $"it needs components that are never renewed, but {renewed.Name} has a transition from its working "
                + "state back to that state"
            : null;
    }

    private static bool IsRenewedWhileUp(ComponentType type) => type.BestState != type.WorstState
        && type.Transitions.Any(transition => transition.From == type.BestState && transition.To == type.BestState);
}
