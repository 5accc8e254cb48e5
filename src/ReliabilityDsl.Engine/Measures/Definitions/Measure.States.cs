using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl;

// The measures of the individual states of a component.
public sealed partial class Measure
{
    /// <summary>The probability q(j) that the component is in state j.</summary>
    public static Measure StateProbability { get; } = new(
        "state-probability",
        ComponentAndState,
        "The probability that the component is in this state.")
    {
        Symbol = "q(j)",
        IsProbability = true,
        RequiredQuantities = RequiredQuantities.StateProbabilities,
        SystemFormula = (system, key) => system.StateProbability(key.Component, key.State),
    };

    /// <summary>The availability h(j) when the component is held in state j.</summary>
    public static Measure ConditionalAvailability { get; } = new(
        "conditional-availability",
        ComponentAndState | MeasureKeys.Level,
        "The availability when the component is held in this state.")
    {
        Symbol = "h(j)",
        IsProbability = true,
        RequiredQuantities = RequiredQuantities.ConditionalLevels,
        SystemFormula = (system, key) => system.ConditionalAvailability(key.Component, key.State, key.Level),
    };

    /// <summary>The mean ξ(j) of φ when the component is held in state j.</summary>
    public static Measure ConditionalMean { get; } = new(
        "conditional-mean",
        ComponentAndState,
        "The mean output when the component is held in this state.")
    {
        Symbol = "ξ(j)",
        RequiredQuantities = RequiredQuantities.ConditionalMeans,
        NotApplicableReason = UnlessInRange,
        SystemFormula = (system, key) => system.ConditionalMean(key.Component, key.State),
    };

    /// <summary>
    /// I_B1 = ∂h/∂μ(j) = ν(j) (h(j) − h) in the steady state. μ(j) is the mean sojourn time in state j, and ν(j) is the
    /// frequency with which j is entered. If the component has several closed classes of states, h is the availability
    /// given the class of j.
    /// </summary>
    public static Measure B1 { get; } = new(
        "b1",
        ComponentAndState | MeasureKeys.Level,
        "The gain in availability per unit of time added to the mean sojourn time in this state.")
    {
        Symbol = "I_B1",
        TimeExponent = -1,
        RequiredQuantities = RequiredQuantities.StateProbabilities | RequiredQuantities.ConditionalLevels,
        RequiresSojournTime = true,
        NotApplicableReason = query => UnlessSteadyState(query) ?? UnlessDynamic(query),
        SystemFormula = (system, key) => system.AvailabilityDerivative(key.Component, key.State, key.Level),
    };

    /// <summary>I_B2 = ∂ξ/∂μ(j) = ν(j) (ξ(j) − ξ). It is like <see cref="B1"/>, but for the mean of φ.</summary>
    public static Measure B2 { get; } = new(
        "b2",
        ComponentAndState,
        "The gain in mean output per unit of time added to the mean sojourn time in this state.")
    {
        Symbol = "I_B2",
        TimeExponent = -1,
        RequiredQuantities = RequiredQuantities.StateProbabilities | RequiredQuantities.ConditionalMeans,
        RequiresSojournTime = true,
        NotApplicableReason = query => UnlessSteadyState(query) ?? UnlessDynamic(query) ?? UnlessInRange(query),
        SystemFormula = (system, key) => system.MeanDerivative(key.Component, key.State),
    };

    /// <summary>h(j) − h in the steady state. This is <see cref="B1"/> without the factor ν(j).</summary>
    public static Measure B1Scaled { get; } = new(
        "b1-scaled",
        ComponentAndState | MeasureKeys.Level,
        "The availability while the component is in this state, minus the overall availability.")
    {
        Symbol = "h(j) − h",
        RequiredQuantities = RequiredQuantities.ConditionalLevels,
        NotApplicableReason = UnlessSteadyState,
        IsScaledDerivative = true,
        SystemFormula = (system, key) => system.Query.IsDependent(key.Component)
            ? system.AvailabilityDerivative(key.Component, key.State, key.Level)
                / system.EntryRate(key.Component, key.State)
            : system.AvailabilityExcess(key.Component, key.State, key.Level),
    };

    /// <summary>ξ(j) − ξ in the steady state. This is <see cref="B2"/> without the factor ν(j).</summary>
    public static Measure B2Scaled { get; } = new(
        "b2-scaled",
        ComponentAndState,
        "The mean output while the component is in this state, minus the overall mean.")
    {
        Symbol = "ξ(j) − ξ",
        RequiredQuantities = RequiredQuantities.ConditionalMeans,
        NotApplicableReason = query => UnlessSteadyState(query) ?? UnlessInRange(query),
        IsScaledDerivative = true,
        SystemFormula = (system, key) => system.Query.IsDependent(key.Component)
            ? system.MeanDerivative(key.Component, key.State) / system.EntryRate(key.Component, key.State)
            : system.MeanExcess(key.Component, key.State),
    };

    /// <summary>The importance P(φ(state) > φ(versus)) of Chacko and Manoharan.</summary>
    public static Measure Cm { get; } = new(
        "cm",
        ComponentAndState | MeasureKeys.Versus,
        "The probability that the output is higher with the component in one state than in a lower state.")
    {
        Symbol = "I_CM",
        IsProbability = true,
        RequiredQuantities = RequiredQuantities.Exceedance,
        NoDependentRowReason = _ => "it needs the other components to stay as they are, but they respond",
        SystemFormula = (system, key) => system.ExceedanceProbability(key.Component, key.State, key.Versus),
    };

    /// <summary>The difference h(state) − h(versus), where the first state has the higher value.</summary>
    public static Measure CmRate { get; } = new(
        "cm-rate",
        ComponentAndState | MeasureKeys.Versus | MeasureKeys.Level,
        "The gain in availability if the component is in one state instead of a lower state.")
    {
        Symbol = "h(j) − h(k)",
        RequiredQuantities = RequiredQuantities.ConditionalLevels,
        SystemFormula = (system, key) => system.AvailabilityGain(key.Component, key.State, key.Versus, key.Level),
    };
}
