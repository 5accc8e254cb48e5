using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl;

// The importance measures of a component as a whole.
public sealed partial class Measure
{
    /// <summary>The probability that φ changes if the component moves to its next state.</summary>
    public static Measure NBirnbaum { get; } = new(
        "n-birnbaum",
        MeasureKeys.Component,
        "The probability that the output changes if the component moves to its next state.")
    {
        Symbol = "I_NB",
        IsProbability = true,
        RequiredQuantities = RequiredQuantities.NextChange,
        NoDependentRowReason = UnlessFixedOrder,
        SystemFormula = (system, key) => system.ChangeProbability(key.Component, TransitionDirection.Next),
    };

    /// <summary>The probability that φ changes if the component moves to its previous state.</summary>
    public static Measure PBirnbaum { get; } = new(
        "p-birnbaum",
        MeasureKeys.Component,
        "The probability that the output changes if the component moves back to its previous state.")
    {
        Symbol = "I_PB",
        IsProbability = true,
        RequiredQuantities = RequiredQuantities.PreviousChange,
        NoDependentRowReason = UnlessFixedOrder,
        SystemFormula = (system, key) => system.ChangeProbability(key.Component, TransitionDirection.Previous),
    };

    /// <summary>The expected absolute change in φ if the component moves to its next state.</summary>
    public static Measure NBirnbaumEffect { get; } = new(
        "n-birnbaum-effect",
        MeasureKeys.Component,
        "The expected size of the change in output if the component moves to its next state.")
    {
        Symbol = "I*_NB",
        RequiredQuantities = RequiredQuantities.NextEffect,
        NoDependentRowReason = UnlessFixedOrder,
        NotApplicableReason = UnlessInRange,
        SystemFormula = (system, key) => system.ExpectedAbsoluteChange(key.Component, TransitionDirection.Next),
    };

    /// <summary>The expected absolute change in φ if the component moves to its previous state.</summary>
    public static Measure PBirnbaumEffect { get; } = new(
        "p-birnbaum-effect",
        MeasureKeys.Component,
        "The expected size of the change in output if the component moves back to its previous state.")
    {
        Symbol = "I*_PB",
        RequiredQuantities = RequiredQuantities.PreviousEffect,
        NoDependentRowReason = UnlessFixedOrder,
        NotApplicableReason = UnlessInRange,
        SystemFormula = (system, key) => system.ExpectedAbsoluteChange(key.Component, TransitionDirection.Previous),
    };

    /// <summary>The Birnbaum importance Q(worst) − Q(best), which is ∂h/∂p for a binary component.</summary>
    public static Measure Birnbaum { get; } = new(
        "birnbaum",
        ComponentAndLevel,
        "The gain in availability if the component is in its best state instead of its worst.")
    {
        Symbol = "I_B",
        RequiredQuantities = RequiredQuantities.ConditionalLevels,
        SystemFormula = (system, key) =>
            system.AvailabilityGain(key.Component, BestState(system, key), WorstState(system, key), key.Level),
    };

    /// <summary>
    /// The probability that the component is below its best value, given that φ &lt; m. Risk assessment calls this the
    /// diagnostic importance factor, and usually means <see cref="Criticality"/> by Fussell-Vesely.
    /// </summary>
    public static Measure VeselyFussell { get; } = new(
        "vesely-fussell",
        ComponentAndLevel,
        "The probability that the component is below its best value, given that the system is below the level.")
    {
        Symbol = "I_VF",
        IsProbability = true,
        RequiredQuantities = RequiredQuantities.StateProbabilities | RequiredQuantities.ConditionalLevels,
        SystemFormula = (system, key) =>
            system.DegradedAndDownProbability(key.Component, key.Level) / system.Unavailability(key.Level),
    };

    /// <summary>The criticality importance (Q − Q(best)) / Q. Risk assessment often calls it Fussell-Vesely.</summary>
    public static Measure Criticality { get; } = new(
        "criticality",
        ComponentAndLevel,
        "The fraction of the unavailability that is removed if the component is always in its best state.")
    {
        Symbol = "I_CR",
        RequiredQuantities = RequiredQuantities.ConditionalLevels,
        SystemFormula = (system, key) => system.AvailabilityExcess(key.Component, BestState(system, key), key.Level)
            / system.Unavailability(key.Level),
    };

    /// <summary>The risk achievement worth Q(worst) / Q.</summary>
    public static Measure Raw { get; } = new(
        "raw",
        ComponentAndLevel,
        "Risk achievement worth: the factor by which the unavailability rises if the component is in its worst state.")
    {
        Symbol = "RAW",
        RequiredQuantities = RequiredQuantities.ConditionalLevels,
        SystemFormula = (system, key) =>
            system.ConditionalUnavailability(key.Component, WorstState(system, key), key.Level)
            / system.Unavailability(key.Level),
    };

    /// <summary>The risk reduction worth Q / Q(best).</summary>
    public static Measure Rrw { get; } = new(
        "rrw",
        ComponentAndLevel,
        "Risk reduction worth: the factor by which the unavailability falls if the component is in its best state.")
    {
        Symbol = "RRW",
        RequiredQuantities = RequiredQuantities.ConditionalLevels,
        SystemFormula = (system, key) => system.Unavailability(key.Level)
            / system.ConditionalUnavailability(key.Component, BestState(system, key), key.Level),
    };

    /// <summary>The joint reliability importance (JRIM): the mixed difference of ξ over several components.</summary>
    public static Measure Joint { get; } = new(
        "joint",
        MeasureKeys.Contrast,
        "How much improving one component adds to the gain from improving the others; negative for substitutes.")
    {
        Symbol = "JRIM",
        RequiredQuantities = RequiredQuantities.Joint,
        NotApplicableReason = UnlessInRange,
        SystemFormula = (system, key) => system.MixedDifference(key.Item),
    };

    // This list also has the measures of Measure.States.cs.
    private static Measure[] ComponentMeasures =>
    [
        StateProbability, ConditionalAvailability, ConditionalMean,
        NBirnbaum, PBirnbaum, NBirnbaumEffect, PBirnbaumEffect, B1, B2, B1Scaled, B2Scaled,
        Birnbaum, VeselyFussell, Criticality, Raw, Rrw, Cm, CmRate, Joint,
    ];

    private static int BestState(SystemQuantities system, ResultKey key) =>
        system.Query.TypeOf(key.Component).BestState;

    private static int WorstState(SystemQuantities system, ResultKey key) =>
        system.Query.TypeOf(key.Component).WorstState;

    private static string? UnlessFixedOrder(ComponentType type) => DependentComponents.HasFixedOrder(type)
        ? null
        : "it needs a life cycle or a process of two states, so that the next and the previous state are known";
}
