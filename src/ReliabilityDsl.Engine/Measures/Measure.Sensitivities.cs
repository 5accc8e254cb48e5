using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl;

public sealed partial class Measure
{
    /// <summary>∂h/∂θ = Σ over components and states of ∂q(j)/∂θ (h(j) − h).</summary>
    public static Measure AvailabilitySensitivity { get; } = new(
        "availability-sensitivity", MeasureKeys.Parameter | MeasureKeys.Level, "The availability gained for each unit added to the parameter.")
    {
        Symbol = "∂h/∂θ",
        RequiredQuantities = RequiredQuantities.ConditionalLevels,
        NotApplicableReason = UnlessParameters,
        SystemFormula = (view, at) => view.Sensitivity(at.Item, (component, state) => view.AvailabilityExcess(component, state, at.Level)),
    };

    /// <summary>∂ξ/∂θ = Σ over components and states of ∂q(j)/∂θ (ξ(j) − ξ).</summary>
    public static Measure MeanSensitivity { get; } = new(
        "mean-sensitivity", MeasureKeys.Parameter, "The mean state gained for each unit added to the parameter.")
    {
        Symbol = "∂ξ/∂θ",
        RequiredQuantities = RequiredQuantities.ConditionalMeans,
        NotApplicableReason = scope => UnlessParameters(scope) ?? UnlessInRange(scope),
        SystemFormula = (view, at) => view.Sensitivity(at.Item, view.MeanExcess),
    };

    private static Measure[] SensitivityMeasures => [AvailabilitySensitivity, MeanSensitivity];

    private static string? UnlessParameters(ResolvedQuery scope) =>
        scope.Parameters.DifferentiableParameters.Length > 0 ? null : "no param sets times or probabilities, and nothing else";
}
