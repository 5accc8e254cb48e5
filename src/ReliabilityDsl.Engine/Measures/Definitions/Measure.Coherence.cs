using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl;

// The coherence conditions. Each has the value 1 for yes. For no it has the value 0, and its note gives the reason.
public sealed partial class Measure
{
    /// <summary>
    /// 1 if raising the value of a component never lowers φ. Otherwise 0, with two state vectors as a counterexample.
    /// </summary>
    public static Measure Monotone { get; } = new(
        "monotone",
        MeasureKeys.None,
        "Whether raising the value of a component never lowers the output of the system.")
    {
        StructureDefinition = new((structure, key) => [structure.YesNoRow(key, structure.WhyNotMonotone())]),
    };

    /// <summary>1 if φ is monotone and depends on every component. Otherwise 0.</summary>
    public static Measure Coherent { get; } = new(
        "coherent",
        MeasureKeys.None,
        "Whether the system is monotone and depends on every component.")
    {
        StructureDefinition = new((structure, key) => [structure.YesNoRow(key, structure.WhyNotCoherent())]),
    };

    /// <summary>1 if φ(j, …, j) = j for every value j that all components have. Otherwise 0.</summary>
    public static Measure Diagonal { get; } = new(
        "diagonal",
        MeasureKeys.None,
        "Whether φ(j, …, j) = j for each value j that all components have.")
    {
        Symbol = "φ(j, …, j) = j",
        StructureDefinition = new((structure, key) => [structure.YesNoRow(key, structure.WhyNotDiagonal())])
        {
            NotApplicableReason = structure => structure.HasCommonScale
                ? null
                : "the components do not all have the same lowest and highest value",
        },
    };

    /// <summary>
    /// Natvig's relevance condition: each value v above the component's lowest can give φ ≥ v where the next lower
    /// value gives φ &lt; v.
    /// </summary>
    public static Measure RelevanceNat { get; } = CreateRelevanceMeasure(
        RelevanceCondition.Nat,
        "relevance-nat",
        "Whether each value v above the lowest can give φ ≥ v where the next lower value gives φ < v.");

    /// <summary>
    /// Griffith's first relevance condition: each value can give a higher φ than the next lower value.
    /// </summary>
    public static Measure RelevanceGri1 { get; } = CreateRelevanceMeasure(
        RelevanceCondition.Gri1,
        "relevance-gri1",
        "Whether each value of the component can give a higher φ than the next lower value.");

    /// <summary>
    /// The relevance condition EP: each value above the lowest can give a higher φ than the lowest value.
    /// </summary>
    public static Measure RelevanceEp { get; } = CreateRelevanceMeasure(
        RelevanceCondition.Ep,
        "relevance-ep",
        "Whether each value of the component above its lowest can give a higher φ than the lowest value.");

    /// <summary>
    /// Griffith's second relevance condition: the best value can give a higher φ than the worst value.
    /// </summary>
    public static Measure RelevanceGri2 { get; } = CreateRelevanceMeasure(
        RelevanceCondition.Gri2,
        "relevance-gri2",
        "Whether the best value of the component can give a higher φ than its worst value.");

    /// <summary>
    /// Chacko and Manoharan's first relevance condition: some value v can give a higher φ than v − 2.
    /// </summary>
    public static Measure RelevanceCm1 { get; } = CreateRelevanceMeasure(
        RelevanceCondition.Cm1,
        "relevance-cm1",
        "Whether some value v of the component can give a higher φ than the value v − 2.");

    /// <summary>
    /// Chacko and Manoharan's second relevance condition: some value can give a higher φ than a lower value.
    /// </summary>
    public static Measure RelevanceCm2 { get; } = CreateRelevanceMeasure(
        RelevanceCondition.Cm2,
        "relevance-cm2",
        "Whether some value of the component can give a higher φ than some lower value.");

    /// <summary>1 if φ is coherent, φ(j, …, j) = j, and all components meet <see cref="RelevanceNat"/>.</summary>
    public static Measure ClassNat { get; } = CreateClassMeasure(RelevanceCondition.Nat, "class-nat");

    /// <summary>1 if φ is coherent, φ(j, …, j) = j, and all components meet <see cref="RelevanceGri1"/>.</summary>
    public static Measure ClassGri1 { get; } = CreateClassMeasure(RelevanceCondition.Gri1, "class-gri1");

    /// <summary>1 if φ is coherent, φ(j, …, j) = j, and all components meet <see cref="RelevanceEp"/>.</summary>
    public static Measure ClassEp { get; } = CreateClassMeasure(RelevanceCondition.Ep, "class-ep");

    /// <summary>1 if φ is coherent, φ(j, …, j) = j, and all components meet <see cref="RelevanceGri2"/>.</summary>
    public static Measure ClassGri2 { get; } = CreateClassMeasure(RelevanceCondition.Gri2, "class-gri2");

    /// <summary>1 if φ is coherent, φ(j, …, j) = j, and all components meet <see cref="RelevanceCm1"/>.</summary>
    public static Measure ClassCm1 { get; } = CreateClassMeasure(RelevanceCondition.Cm1, "class-cm1");

    /// <summary>1 if φ is coherent, φ(j, …, j) = j, and all components meet <see cref="RelevanceCm2"/>.</summary>
    public static Measure ClassCm2 { get; } = CreateClassMeasure(RelevanceCondition.Cm2, "class-cm2");

    internal static Measure[] RelevanceMeasures =>
        [RelevanceNat, RelevanceGri1, RelevanceEp, RelevanceGri2, RelevanceCm1, RelevanceCm2];

    internal static Measure[] ClassMeasures => [ClassNat, ClassGri1, ClassEp, ClassGri2, ClassCm1, ClassCm2];

    private static Measure[] CoherenceMeasures =>
        [Monotone, Coherent, Diagonal, .. RelevanceMeasures, .. ClassMeasures];

    private static Measure CreateRelevanceMeasure(RelevanceCondition condition, string name, string meaning) =>
        new(name, MeasureKeys.Component, meaning)
        {
            Symbol = condition.Symbol(),
            StructureDefinition = new((structure, key) =>
                [structure.YesNoRow(key, structure.WhyNotRelevant(condition, key.Component))]),
        };

    private static Measure CreateClassMeasure(RelevanceCondition condition, string name) => new(
        name,
        MeasureKeys.None,
        $"Whether the system is coherent, φ(j, …, j) = j, and every component meets {condition.Symbol()}.")
    {
        Symbol = condition.Symbol(),
        StructureDefinition = new((structure, key) => [structure.YesNoRow(key, structure.WhyNotInClass(condition))]),
    };
}
