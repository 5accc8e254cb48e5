using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl;

public sealed partial class Measure
{
    private const MeasureKeys ByState = MeasureKeys.Component | MeasureKeys.State, ByLevel = MeasureKeys.Component | MeasureKeys.Level;

    /// <summary>q(j): the probability that the component is in state j.</summary>
    public static Measure StateProbability { get; } = new("state-probability", ByState, "The chance that the component is in this state.")
    {
        Symbol = "q(j)",
        RequiredQuantities = RequiredQuantities.StateProbabilities,
        SystemFormula = (view, at) => view.StateProbability(at.Component, at.State),
    };

    /// <summary>h(j): P(φ ≥ level) with the component held in state j.</summary>
    public static Measure ConditionalAvailability { get; } = new(
        "conditional-availability", ByState | MeasureKeys.Level, "The availability with the component held in this state.")
    {
        Symbol = "h(j)",
        RequiredQuantities = RequiredQuantities.ConditionalLevels,
        SystemFormula = (view, at) => view.ConditionalAvailability(at.Component, at.State, at.Level),
    };

    /// <summary>ξ(j): the mean of φ with the component held in state j.</summary>
    public static Measure ConditionalMean { get; } = new(
        "conditional-mean", ByState, "The mean state with the component held in this state.")
    {
        Symbol = "ξ(j)",
        RequiredQuantities = RequiredQuantities.ConditionalMeans,
        NotApplicableReason = UnlessInRange,
        SystemFormula = (view, at) => view.ConditionalMean(at.Component, at.State),
    };

    /// <summary>P(φ changes if the component moves to its next state).</summary>
    public static Measure NBirnbaum { get; } = new(
        "n-birnbaum", MeasureKeys.Component, "The chance that the system changes if the component moves to its next state.")
    {
        Symbol = "I_NB",
        RequiredQuantities = RequiredQuantities.NextChange,
        SystemFormula = (view, at) => view.ChangeProbability(at.Component, TransitionDirection.Next),
    };

    /// <summary>P(φ changes if the component moves to its previous state).</summary>
    public static Measure PBirnbaum { get; } = new(
        "p-birnbaum", MeasureKeys.Component, "The chance that the system changes if the component moves back to its previous state.")
    {
        Symbol = "I_PB",
        RequiredQuantities = RequiredQuantities.PreviousChange,
        SystemFormula = (view, at) => view.ChangeProbability(at.Component, TransitionDirection.Previous),
    };

    /// <summary>The expected absolute change in φ from a move to the next state.</summary>
    public static Measure NBirnbaumEffect { get; } = new(
        "n-birnbaum-effect", MeasureKeys.Component, "How much the system is expected to change if the component moves to its next state.")
    {
        Symbol = "I*_NB",
        RequiredQuantities = RequiredQuantities.NextEffect,
        NotApplicableReason = UnlessInRange,
        SystemFormula = (view, at) => view.ExpectedAbsoluteChange(at.Component, TransitionDirection.Next),
    };

    /// <summary>The expected absolute change in φ from a move to the previous state.</summary>
    public static Measure PBirnbaumEffect { get; } = new(
        "p-birnbaum-effect", MeasureKeys.Component, "How much the system is expected to change if the component moves back to its previous state.")
    {
        Symbol = "I*_PB",
        RequiredQuantities = RequiredQuantities.PreviousEffect,
        NotApplicableReason = UnlessInRange,
        SystemFormula = (view, at) => view.ExpectedAbsoluteChange(at.Component, TransitionDirection.Previous),
    };

    /// <summary>
    /// I_B1 = ∂h/∂μ(j) = ν(j) (h(j) − h) in the long run, with μ(j) the mean stay in state j and ν(j) how often it is entered.
    /// If the component has several closed classes, h is that of j's.
    /// </summary>
    public static Measure B1 { get; } = new(
        "b1", ByState | MeasureKeys.Level, "The availability gained for each unit of time added to the mean stay in this state.")
    {
        Symbol = "I_B1",
        RequiredQuantities = RequiredQuantities.StateProbabilities | RequiredQuantities.ConditionalLevels,
        RequiresSojournTime = true,
        NotApplicableReason = scope => UnlessSteadyState(scope) ?? UnlessDynamic(scope),
        SystemFormula = (view, at) => view.EntryRate(at.Component, at.State) * (view.ClosedClassOf(at.Component, at.State) is { } states
            ? MeanOver(states, view, at, other => view.AvailabilityGain(at.Component, at.State, other, at.Level))
            : view.AvailabilityExcess(at.Component, at.State, at.Level)),
    };

    /// <summary>I_B2 = ∂ξ/∂μ(j) = ν(j) (ξ(j) − ξ): as <see cref="B1"/>, for the mean of φ.</summary>
    public static Measure B2 { get; } = new(
        "b2", ByState, "The mean state gained for each unit of time added to the mean stay in this state.")
    {
        Symbol = "I_B2",
        RequiredQuantities = RequiredQuantities.StateProbabilities | RequiredQuantities.ConditionalMeans,
        RequiresSojournTime = true,
        NotApplicableReason = scope => UnlessSteadyState(scope) ?? UnlessDynamic(scope) ?? UnlessInRange(scope),
        SystemFormula = (view, at) => view.EntryRate(at.Component, at.State) * (view.ClosedClassOf(at.Component, at.State) is { } states
            ? MeanOver(states, view, at, other => view.MeanExcess(at.Component, at.State) - view.MeanExcess(at.Component, other))
            : view.MeanExcess(at.Component, at.State)),
    };

    /// <summary>h(j) − h: <see cref="B1"/> without the rate of entry. In the long run only.</summary>
    public static Measure B1Scaled { get; } = new(
        "b1-scaled", ByState | MeasureKeys.Level, "How far the availability lies above its usual value while the component is in this state.")
    {
        Symbol = "h(j) − h",
        RequiredQuantities = RequiredQuantities.ConditionalLevels,
        NotApplicableReason = UnlessSteadyState,
        SystemFormula = (view, at) => view.AvailabilityExcess(at.Component, at.State, at.Level),
    };

    /// <summary>ξ(j) − ξ: <see cref="B2"/> without the rate of entry. In the long run only.</summary>
    public static Measure B2Scaled { get; } = new(
        "b2-scaled", ByState, "How far the mean state lies above its usual value while the component is in this state.")
    {
        Symbol = "ξ(j) − ξ",
        RequiredQuantities = RequiredQuantities.ConditionalMeans,
        NotApplicableReason = scope => UnlessSteadyState(scope) ?? UnlessInRange(scope),
        SystemFormula = (view, at) => view.MeanExcess(at.Component, at.State),
    };

    /// <summary>Q(worst) − Q(best), which is ∂h/∂p for a binary component.</summary>
    public static Measure Birnbaum { get; } = new(
        "birnbaum", ByLevel, "The availability gained by having the component in its best state rather than its worst.")
    {
        Symbol = "I_B",
        RequiredQuantities = RequiredQuantities.ConditionalLevels,
        SystemFormula = (view, at) => view.AvailabilityGain(at.Component, Best(view, at), Worst(view, at), at.Level),
    };

    /// <summary>P(the component is below its best value | φ &lt; level). Risk assessment calls it the diagnostic factor.</summary>
    public static Measure VeselyFussell { get; } = new(
        "vesely-fussell", ByLevel, "The chance that the component is below its best value, given that the system is below the level.")
    {
        Symbol = "I_VF",
        RequiredQuantities = RequiredQuantities.StateProbabilities | RequiredQuantities.ConditionalLevels,
        SystemFormula = (view, at) => DegradedAndDown(view, at) / view.Unavailability(at.Level),
    };

    /// <summary>(Q − Q(best)) / Q. Risk assessment often calls this one Fussell-Vesely.</summary>
    public static Measure Criticality { get; } = new(
        "criticality", ByLevel, "The share of the unavailability that would go if the component were always in its best state.")
    {
        Symbol = "I_CR",
        RequiredQuantities = RequiredQuantities.ConditionalLevels,
        SystemFormula = (view, at) => view.AvailabilityExcess(at.Component, Best(view, at), at.Level) / view.Unavailability(at.Level),
    };

    /// <summary>Risk achievement worth: Q(worst) / Q.</summary>
    public static Measure Raw { get; } = new(
        "raw", ByLevel, "Risk achievement worth: the factor by which the unavailability grows with the component in its worst state.")
    {
        Symbol = "RAW",
        RequiredQuantities = RequiredQuantities.ConditionalLevels,
        SystemFormula = (view, at) => view.ConditionalUnavailability(at.Component, Worst(view, at), at.Level) / view.Unavailability(at.Level),
    };

    /// <summary>Risk reduction worth: Q / Q(best).</summary>
    public static Measure Rrw { get; } = new(
        "rrw", ByLevel, "Risk reduction worth: the factor by which the unavailability shrinks with the component in its best state.")
    {
        Symbol = "RRW",
        RequiredQuantities = RequiredQuantities.ConditionalLevels,
        SystemFormula = (view, at) => view.Unavailability(at.Level) / view.ConditionalUnavailability(at.Component, Best(view, at), at.Level),
    };

    /// <summary>Chacko and Manoharan's P(φ(state) > φ(versus)).</summary>
    public static Measure Cm { get; } = new(
        "cm", ByState | MeasureKeys.Versus, "The chance that the system is higher with the component in one state than in a lower one.")
    {
        Symbol = "I_CM",
        RequiredQuantities = RequiredQuantities.Exceedance,
        SystemFormula = (view, at) => view.ExceedanceProbability(at.Component, at.State, at.Versus),
    };

    /// <summary>h(state) − h(versus), where the state has the higher value.</summary>
    public static Measure CmRate { get; } = new(
        "cm-rate",
        ByState | MeasureKeys.Versus | MeasureKeys.Level,
        "The availability gained by having the component in one state rather than a lower one.")
    {
        Symbol = "h(j) − h(k)",
        RequiredQuantities = RequiredQuantities.ConditionalLevels,
        SystemFormula = (view, at) => view.AvailabilityGain(at.Component, at.State, at.Versus, at.Level),
    };

    /// <summary>The mixed difference of ξ over several components (JRIM).</summary>
    public static Measure Joint { get; } = new(
        "joint", MeasureKeys.Contrast, "How much raising one component adds to the gain from raising the others; below zero they are substitutes.")
    {
        Symbol = "JRIM",
        RequiredQuantities = RequiredQuantities.Joint,
        NotApplicableReason = UnlessInRange,
        SystemFormula = (view, at) => view.MixedDifference(at.Item),
    };

    private static Measure[] ComponentMeasures =>
    [
        StateProbability, ConditionalAvailability, ConditionalMean, NBirnbaum, PBirnbaum, NBirnbaumEffect, PBirnbaumEffect,
        B1, B2, B1Scaled, B2Scaled, Birnbaum, VeselyFussell, Criticality, Raw, Rrw, Cm, CmRate, Joint,
    ];

    private static int Best(SystemQuantities view, ResultKey at) => view.Query.TypeOf(at.Component).BestState;

    private static int Worst(SystemQuantities view, ResultKey at) => view.Query.TypeOf(at.Component).WorstState;

    // A longer stay takes time only from the states of its own closed class, so those are what it is compared with.
    private static double MeanOver(int[] states, SystemQuantities view, ResultKey at, Func<int, double> value)
    {
        var total = states.Sum(state => view.StateProbability(at.Component, state));
        return total == 0 ? 0 : states.Sum(state => view.StateProbability(at.Component, state) * value(state)) / total;
    }

    // P(the component is below its best value, and φ < m) = Σ q(j) Q(j) over those states.
    private static double DegradedAndDown(SystemQuantities view, ResultKey at)
    {
        var (kind, sum) = (view.Query.TypeOf(at.Component), 0.0);
        for (var state = 0; state < kind.States.Length; state++)
        {
            if (kind.Rank[state] < kind.Rank[kind.BestState])
            {
                sum += view.StateProbability(at.Component, state) * view.ConditionalUnavailability(at.Component, state, at.Level);
            }
        }

        return sum;
    }
}
