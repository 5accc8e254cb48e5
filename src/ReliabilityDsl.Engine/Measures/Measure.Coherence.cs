using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl;

// Each of these is 1 for yes, and 0 for no with the reason as its note.
public sealed partial class Measure
{
    /// <summary>1 if raising a physical value never lowers φ; otherwise 0, with two vectors that show it.</summary>
    public static Measure Monotone { get; } = new("monotone", MeasureKeys.None, "Whether raising a physical value never lowers the system.")
    {
        StructureDefinition = new((view, at) => [view.YesNoRow(at, view.WhyNotMonotone())]),
    };

    /// <summary>1 if φ is monotone and depends on every component.</summary>
    public static Measure Coherent { get; } = new("coherent", MeasureKeys.None, "Whether the system is monotone and depends on every component.")
    {
        StructureDefinition = new((view, at) => [view.YesNoRow(at, view.WhyNotCoherent())]),
    };

    /// <summary>1 if φ(j, …, j) = j for every value j that all components have.</summary>
    public static Measure Diagonal { get; } = new(
        "diagonal", MeasureKeys.None, "Whether φ(j, …, j) = j for each value j that all components have.")
    {
        Symbol = "φ(j, …, j) = j",
        StructureDefinition = new((view, at) => [view.YesNoRow(at, view.WhyNotDiagonal())])
        {
            NotApplicableReason = view => view.HasCommonScale ? null : "the components do not share their lowest and their highest value",
        },
    };

    /// <summary>1 if each value v above the component's lowest can give φ ≥ v where the next lower gives φ &lt; v (Natvig).</summary>
    public static Measure RelevanceNat { get; } = RelevanceOf(
        RelevanceCondition.Nat, "relevance-nat", "Whether each value v above the lowest can give φ ≥ v where the next lower value gives φ < v.");

    /// <summary>1 if each of the component's values can give a higher φ than the next lower one (Griffith).</summary>
    public static Measure RelevanceGri1 { get; } = RelevanceOf(
        RelevanceCondition.Gri1, "relevance-gri1", "Whether each value can give a higher φ than the next lower one.");

    /// <summary>1 if each of the component's values above the lowest can give a higher φ than the lowest.</summary>
    public static Measure RelevanceEp { get; } = RelevanceOf(
        RelevanceCondition.Ep, "relevance-ep", "Whether each value above the lowest can give a higher φ than the lowest.");

    /// <summary>1 if the component's best value can give a higher φ than its worst (Griffith).</summary>
    public static Measure RelevanceGri2 { get; } = RelevanceOf(
        RelevanceCondition.Gri2, "relevance-gri2", "Whether the best value can give a higher φ than the worst.");

    /// <summary>1 if some value v of the component can give a higher φ than v − 2 (Chacko and Manoharan).</summary>
    public static Measure RelevanceCm1 { get; } = RelevanceOf(
        RelevanceCondition.Cm1, "relevance-cm1", "Whether some value v can give a higher φ than v − 2.");

    /// <summary>1 if some value of the component can give a higher φ than some lower one (Chacko and Manoharan).</summary>
    public static Measure RelevanceCm2 { get; } = RelevanceOf(
        RelevanceCondition.Cm2, "relevance-cm2", "Whether some value can give a higher φ than some lower one.");

    /// <summary>1 if the system is coherent, φ(j, …, j) = j, and every component meets <see cref="RelevanceNat"/>.</summary>
    public static Measure ClassNat { get; } = ClassOf(RelevanceCondition.Nat, "class-nat");

    /// <summary>1 if the system is coherent, φ(j, …, j) = j, and every component meets <see cref="RelevanceGri1"/>.</summary>
    public static Measure ClassGri1 { get; } = ClassOf(RelevanceCondition.Gri1, "class-gri1");

    /// <summary>1 if the system is coherent, φ(j, …, j) = j, and every component meets <see cref="RelevanceEp"/>.</summary>
    public static Measure ClassEp { get; } = ClassOf(RelevanceCondition.Ep, "class-ep");

    /// <summary>1 if the system is coherent, φ(j, …, j) = j, and every component meets <see cref="RelevanceGri2"/>.</summary>
    public static Measure ClassGri2 { get; } = ClassOf(RelevanceCondition.Gri2, "class-gri2");

    /// <summary>1 if the system is coherent, φ(j, …, j) = j, and every component meets <see cref="RelevanceCm1"/>.</summary>
    public static Measure ClassCm1 { get; } = ClassOf(RelevanceCondition.Cm1, "class-cm1");

    /// <summary>1 if the system is coherent, φ(j, …, j) = j, and every component meets <see cref="RelevanceCm2"/>.</summary>
    public static Measure ClassCm2 { get; } = ClassOf(RelevanceCondition.Cm2, "class-cm2");

    internal static Measure[] RelevanceMeasures => [RelevanceNat, RelevanceGri1, RelevanceEp, RelevanceGri2, RelevanceCm1, RelevanceCm2];

    internal static Measure[] ClassMeasures => [ClassNat, ClassGri1, ClassEp, ClassGri2, ClassCm1, ClassCm2];

    private static Measure[] CoherenceMeasures => [Monotone, Coherent, Diagonal, .. RelevanceMeasures, .. ClassMeasures];

    private static Measure RelevanceOf(RelevanceCondition condition, string name, string meaning) => new(name, MeasureKeys.Component, meaning)
    {
        Symbol = condition.Symbol(),
        StructureDefinition = new((view, at) => [view.YesNoRow(at, view.WhyNotRelevant(condition, at.Component))]),
    };

    private static Measure ClassOf(RelevanceCondition condition, string name) => new(
        name, MeasureKeys.None, $"Whether the system is coherent, φ(j, …, j) = j, and every component meets {condition.Symbol()}.")
    {
        Symbol = condition.Symbol(),
        StructureDefinition = new((view, at) => [view.YesNoRow(at, view.WhyNotInClass(condition))]),
    };
}
