using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl;

public sealed partial class Measure
{
    /// <summary>The share of <see cref="FailureFrequency"/>; with no repair and no time, the chance of causing the first failure.</summary>
    public static Measure BarlowProschan { get; } = new(
        "barlow-proschan", ByLevel, "The share of the system's failures that the component causes.")
    {
        Symbol = "I_BP",
        RequiredQuantities = RequiredQuantities.FailureFrequencies,
        NotApplicableReason = UnlessDynamic,
        SystemFormula = (view, at) => view.FailureFrequency(at.Component, at.Level) / view.FailureFrequency(at.Level),
        LifetimeFormula = (view, at, _) => view.FirstFailureProbability(at.Component, at.Level),
    };

    /// <summary>For binary components without repair: the share of the life that one minimal repair of each would gain.</summary>
    public static Measure Natvig { get; } = new(
        "natvig", ByLevel, "The system life gained by one minimal repair of the component, as a share of the sum over components.")
    {
        Symbol = "I_N",
        NotApplicableReason = scope => UnlessDynamic(scope) ?? UnlessBinaryWithoutRepair(scope),
        LifetimeFormula = (view, at, _) => view.MinimalRepairGain(at.Component, at.Level) / view.TotalMinimalRepairGain(at.Level),
    };

    /// <summary>How often φ falls below the level by a jump in which this unit stops working.</summary>
    public static Measure HellmichBergRate { get; } = new(
        "hellmich-berg-rate", MeasureKeys.Subcomponent | MeasureKeys.Level, "How often the system falls below the level because this unit stops working.")
    {
        Symbol = "w(unit)",
        RequiredQuantities = RequiredQuantities.FailureFrequencies,
        NotApplicableReason = scope => UnlessDynamic(scope) ?? UnlessSubcomponents(scope),
        SystemFormula = (view, at) => view.FailureFrequency(view.Query.Subcomponents[at.Item], at.Level),
    };

    /// <summary><see cref="HellmichBergRate"/>, as a share of the sum over units.</summary>
    public static Measure HellmichBerg { get; } = new(
        "hellmich-berg", MeasureKeys.Subcomponent | MeasureKeys.Level, "The unit's share of the system failures that units cause by ceasing to work.")
    {
        Symbol = "I_HB",
        RequiredQuantities = RequiredQuantities.FailureFrequencies,
        NotApplicableReason = scope => UnlessDynamic(scope) ?? UnlessSubcomponents(scope),
        SystemFormula = (view, at) => view.FailureFrequency(view.Query.Subcomponents[at.Item], at.Level) / view.FailureFrequencyOfAllSubcomponents(at.Level),
    };

    private static Measure[] FailureCauseMeasures => [BarlowProschan, Natvig, HellmichBergRate, HellmichBerg];

    private static string? UnlessSubcomponents(ResolvedQuery scope) =>
        scope.Subcomponents.Length > 0 ? null : "the model has no units: no component has two states, and no state lists working units";

    private static string? UnlessBinaryWithoutRepair(ResolvedQuery scope) =>
        scope.FindUsedComponents(kind => kind.States.Length > 2 || kind.IsRepairable) is [var other, ..]
            ? $"it needs binary components that are never repaired, and {other.Name} is not one"
            : scope.FindUsedComponents(IsRenewedWhileUp) is [var renewed, ..]
                ? $"it needs components that are never renewed, and {renewed.Name} is, by a jump to its own state"
                : null;

    private static bool IsRenewedWhileUp(ComponentType kind) =>
        kind.BestState != kind.WorstState && kind.Transitions.Any(way => way.From == kind.BestState && way.To == kind.BestState);
}
