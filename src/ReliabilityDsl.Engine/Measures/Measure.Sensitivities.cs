using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl;

public sealed partial class Measure
{
    /// <summary>∂h/∂θ = Σ over components and states of ∂q(j)/∂θ (h(j) − h).</summary>
    public static Measure AvailabilitySensitivity { get; } = new(
        "availability-sensitivity", Keys.Parameter | Keys.Level, "The availability gained for each unit added to the parameter.")
    {
        Symbol = "∂h/∂θ",
        Needs = Needs.ConditionalLevels,
        Objection = UnlessParameters,
        AtMoment = (view, at) => view.Sensitivity(at.Item, (component, state) => view.AvailabilityExcess(component, state, at.Level)),
    };

    /// <summary>∂ξ/∂θ = Σ over components and states of ∂q(j)/∂θ (ξ(j) − ξ).</summary>
    public static Measure MeanSensitivity { get; } = new(
        "mean-sensitivity", Keys.Parameter, "The mean state gained for each unit added to the parameter.")
    {
        Symbol = "∂ξ/∂θ",
        Needs = Needs.ConditionalMeans,
        Objection = scope => UnlessParameters(scope) ?? UnlessInRange(scope),
        AtMoment = (view, at) => view.Sensitivity(at.Item, view.MeanExcess),
    };

    private static Measure[] OfParameters => [AvailabilitySensitivity, MeanSensitivity];

    private static string? UnlessParameters(Scope scope) =>
        scope.Parameters.Varied.Length > 0 ? null : "no param sets times or probabilities, and nothing else";
}
