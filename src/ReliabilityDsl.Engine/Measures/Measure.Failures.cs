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
        Needs = Needs.Failures,
        Objection = UnlessDynamic,
        AtMoment = (view, at) => view.FailureFrequency(at.Component, at.Level) / view.FailureFrequency(at.Level),
        OverLife = (view, at, _) => view.FirstFailure(at.Component, at.Level),
    };

    /// <summary>For binary components without repair: the share of the life that one minimal repair of each would gain.</summary>
    public static Measure Natvig { get; } = new(
        "natvig", ByLevel, "The system life gained by one minimal repair of the component, as a share of the sum over components.")
    {
        Symbol = "I_N",
        Objection = scope => UnlessDynamic(scope) ?? UnlessBinaryWithoutRepair(scope),
        OverLife = (view, at, _) => view.MinimalRepairGain(at.Component, at.Level) / view.TotalMinimalRepairGain(at.Level),
    };

    /// <summary>How often φ falls below the level by a jump in which this unit stops working.</summary>
    public static Measure HellmichBergRate { get; } = new(
        "hellmich-berg-rate", Keys.Unit | Keys.Level, "How often the system falls below the level because this unit stops working.")
    {
        Symbol = "w(unit)",
        Needs = Needs.Failures,
        Objection = scope => UnlessDynamic(scope) ?? UnlessUnits(scope),
        AtMoment = (view, at) => view.FailureFrequency(view.Scope.Units[at.Item], at.Level),
    };

    /// <summary><see cref="HellmichBergRate"/>, as a share of the sum over units.</summary>
    public static Measure HellmichBerg { get; } = new(
        "hellmich-berg", Keys.Unit | Keys.Level, "The unit's share of the system failures that units cause by ceasing to work.")
    {
        Symbol = "I_HB",
        Needs = Needs.Failures,
        Objection = scope => UnlessDynamic(scope) ?? UnlessUnits(scope),
        AtMoment = (view, at) => view.FailureFrequency(view.Scope.Units[at.Item], at.Level) / view.FailureFrequencyOfAllUnits(at.Level),
    };

    private static Measure[] OfFailures => [BarlowProschan, Natvig, HellmichBergRate, HellmichBerg];

    private static string? UnlessUnits(Scope scope) =>
        scope.Units.Length > 0 ? null : "the model has no units: no component has two states, and no state lists working units";

    private static string? UnlessBinaryWithoutRepair(Scope scope) =>
        scope.Used(kind => kind.States.Length > 2 || kind.IsEverRepaired) is [var other, ..]
            ? $"it needs binary components that are never repaired, and {other.Name} is not one"
            : scope.Used(IsRenewedWhileUp) is [var renewed, ..]
                ? $"it needs components that are never renewed, and {renewed.Name} is, by a jump to its own state"
                : null;

    private static bool IsRenewedWhileUp(ComponentKind kind) =>
        kind.Best != kind.Worst && kind.Transitions.Any(way => way.From == kind.Best && way.To == kind.Best);
}
