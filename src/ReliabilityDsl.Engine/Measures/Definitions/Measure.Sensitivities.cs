using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl;

// The derivatives of system measures with respect to the model's parameters.
public sealed partial class Measure
{
    /// <summary>The derivative ∂h/∂θ: the sum of ∂q(j)/∂θ (h(j) − h) over all components and states.</summary>
    public static Measure AvailabilitySensitivity { get; } = new(
        "availability-sensitivity",
        MeasureKeys.Parameter | MeasureKeys.Level,
        "The derivative of the availability with respect to the parameter.")
    {
        Symbol = "∂h/∂θ",
        RequiredQuantities = RequiredQuantities.ConditionalLevels,
        NotApplicableReason = UnlessParameters,
        SystemFormula = (system, key) => system.AvailabilitySensitivity(key.Item, key.Level),
    };

    /// <summary>The derivative ∂ξ/∂θ: the sum of ∂q(j)/∂θ (ξ(j) − ξ) over all components and states.</summary>
    public static Measure MeanSensitivity { get; } = new(
        "mean-sensitivity",
        MeasureKeys.Parameter,
        "The derivative of the mean output with respect to the parameter.")
    {
        Symbol = "∂ξ/∂θ",
        RequiredQuantities = RequiredQuantities.ConditionalMeans,
        NotApplicableReason = query => UnlessParameters(query) ?? UnlessInRange(query),
        SystemFormula = (system, key) => system.MeanSensitivity(key.Item),
    };

    private static Measure[] SensitivityMeasures => [AvailabilitySensitivity, MeanSensitivity];

    private static string? UnlessParameters(ResolvedQuery query) =>
        query.Parameters.DifferentiableParameters.Length > 0
            ? UnlessJumpsStay(query)
            : "the model has no param that is used only in times or probabilities";

    // If a parameter moves a jump of a curve, the average of the derivative is not the derivative of the average.
    private static string? UnlessJumpsStay(ResolvedQuery query) =>
        query.When.IsOverPeriods && query.FindUsedComponents(HasMovableJump) is [var component, ..]
            ? $"a param sets an exact time at which {component.Name} changes; use sweep to see its effect on a period"
            : null;

    private static bool HasMovableJump(ComponentType type)
    {
        var fixedTimes = Array.FindAll(type.Transitions, transition => transition.Time.IsFixed);
        return Array.Exists(fixedTimes, transition => type.InitialProbabilities()[transition.From] > 0)
            && Array.Exists(fixedTimes, transition => !transition.Time.ExactMean!.IsConstant);
    }
}
