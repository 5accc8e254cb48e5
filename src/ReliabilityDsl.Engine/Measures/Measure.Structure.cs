using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl;

public sealed partial class Measure
{
    /// <summary>How an objection starts that goes on to show a fall of φ.</summary>
    internal const string NotMonotonePrefix = "it needs a monotone system";

    /// <summary>How many minimal path vectors there are.</summary>
    public static Measure PathCount { get; } = new("path-count", MeasureKeys.Level, "How many minimal path vectors the level has.")
    {
        StructureDefinition = new((view, at) => [view.CountRow(at, VectorKind.Path)]) { NotApplicableReason = UnlessMonotone },
    };

    /// <summary>How many maximal cut vectors there are.</summary>
    public static Measure CutCount { get; } = new("cut-count", MeasureKeys.Level, "How many maximal cut vectors the level has.")
    {
        StructureDefinition = new((view, at) => [view.CountRow(at, VectorKind.Cut)]) { NotApplicableReason = UnlessMonotone },
    };

    /// <summary>How many minimal path vectors name <see cref="Result.Order"/> components.</summary>
    public static Measure PathOrders { get; } = new("path-orders", MeasureKeys.Level, "How many minimal path vectors there are of each size.")
    {
        StructureDefinition = new((view, at) => view.OrderRows(at, VectorKind.Path)) { NotApplicableReason = UnlessMonotone },
    };

    /// <summary>How many maximal cut vectors name <see cref="Result.Order"/> components.</summary>
    public static Measure CutOrders { get; } = new("cut-orders", MeasureKeys.Level, "How many maximal cut vectors there are of each size.")
    {
        StructureDefinition = new((view, at) => view.OrderRows(at, VectorKind.Cut)) { NotApplicableReason = UnlessMonotone },
    };

    /// <summary>The minimal vectors with φ ≥ m, by the components above their lowest value.</summary>
    public static Measure PathVector { get; } = new(
        "path-vector", MeasureKeys.Level, "The least that the components must deliver for the system to reach the level: minimal path sets.")
    {
        StructureDefinition = new((view, at) => view.VectorRows(at, VectorKind.Path)) { NotApplicableReason = UnlessMonotone, CountMeasure = PathCount },
    };

    /// <summary>The maximal vectors with φ &lt; m, by the components below their highest value.</summary>
    public static Measure CutVector { get; } = new(
        "cut-vector", MeasureKeys.Level, "The least losses that take the system below the level: minimal cut sets.")
    {
        StructureDefinition = new((view, at) => view.VectorRows(at, VectorKind.Cut)) { NotApplicableReason = UnlessMonotone, CountMeasure = CutCount },
    };

    /// <summary><see cref="Birnbaum"/>, with all states of the others equally likely.</summary>
    public static Measure Structural { get; } = new(
        "structural", ByLevel, "The share of state vectors in which the component is critical for the level.")
    {
        Symbol = "I_φ",
        StructureDefinition = new((view, at) =>
            [view.FractionRow(at, view.UniformGain(at.Component, view.Query.TypeOf(at.Component).Values.Length - 1, 0, at.Level))]),
    };

    /// <summary>P(φ(state) ≥ m &gt; φ(versus)), with all states of the others equally likely.</summary>
    public static Measure CmStructural { get; } = new(
        "cm-structural",
        ByState | MeasureKeys.Versus | MeasureKeys.Level,
        "The share of vectors in which the system reaches the level with the component in one state, but not in a lower one.")
    {
        Symbol = "I_φ(j, k)",
        StructureDefinition = new((view, at) => [view.FractionRow(at, Crosses(view, at))]) { NotApplicableReason = UnlessAnyPair },
    };

    /// <summary>How many critical vectors the component has.</summary>
    public static Measure CriticalCount { get; } = new("critical-count", ByLevel, "How many critical vectors the component has.")
    {
        StructureDefinition = new((view, at) => [view.CountRow(at, VectorKind.Critical)]),
    };

    /// <summary>The values of all other components with φ(best) ≥ m &gt; φ(worst).</summary>
    public static Measure CriticalVector { get; } = new(
        "critical-vector", ByLevel, "The values of the others under which the component decides whether the level is reached.")
    {
        StructureDefinition = new((view, at) => view.VectorRows(at, VectorKind.Critical)) { CountMeasure = CriticalCount },
    };

    /// <summary>P(failure number <see cref="Result.Order"/> takes φ below m), with failures in random order.</summary>
    public static Measure Signature { get; } = new(
        "signature", MeasureKeys.Level, "The chance that the k-th failure takes the system below the level, if components fail in random order.")
    {
        Symbol = "s(k)",
        StructureDefinition = new((view, at) => view.SignatureRows(at)) { NotApplicableReason = view => UnlessBinary(view) ?? UnlessMonotone(view) },
    };

    /// <summary>The mixed difference, over the other members, of the uniform P(φ(state) = m &gt; φ(versus)) of the first.</summary>
    public static Measure JointStructural { get; } = new(
        "joint-structural",
        MeasureKeys.Contrast | MeasureKeys.Level,
        "How much raising the other members adds to the share of vectors in which the first lifts the system to just this level.")
    {
        Symbol = "SIM",
        StructureDefinition = new((view, at) => [view.FractionRow(at, view.UniformJoint(view.Query.Contrasts[at.Item], at.Level, stepwise: false))])
        {
            NotApplicableReason = UnlessContrasts,
        },
    };

    /// <summary><see cref="JointStructural"/>, summed over the adjacent pairs of values of every member.</summary>
    public static Measure Jsim { get; } = new(
        "jsim", MeasureKeys.Contrast | MeasureKeys.Level, "Joint structural importance over all steps: above zero complements, below zero substitutes.")
    {
        Symbol = "JSIM",
        StructureDefinition = new(JsimRows) { NotApplicableReason = UnlessContrasts },
    };

    /// <summary>Its definition, if it needs no probabilities.</summary>
    internal StructureDefinition? StructureDefinition { get; private init; }

    internal bool ListsVectors => StructureDefinition?.CountMeasure is not null;

    private static Measure[] StructureMeasures =>
    [
        PathVector, CutVector, PathCount, CutCount, PathOrders, CutOrders,
        Structural, CmStructural, CriticalVector, CriticalCount, Signature, JointStructural, Jsim,
    ];

    private static string? UnlessMonotone(StructureQuantities view) =>
        view.WhyNotMonotone() is { } reason ? $"{NotMonotonePrefix}, and {reason}" : null;

    private static string? UnlessBinary(StructureQuantities view) =>
        Array.Find(view.Query.System.Components, component => component.Type.Values.Length > 2) is { } other
            ? $"it needs binary components, and {other.Name} has {other.Type.Values.Length} values"
            : null;

    private static string? UnlessAnyPair(StructureQuantities view) =>
        Array.Exists(view.Query.Components, component => view.Query.TypeOf(component).Values.Length > 1)
            ? null
            : "it compares two values of a component, and none has more than one";

    private static string? UnlessContrasts(StructureQuantities view) =>
        view.Query.Contrasts.Length > 0 ? null : "it needs two or more components that each have more than one value";

    private static double Crosses(StructureQuantities view, ResultKey at)
    {
        var rank = view.Query.TypeOf(at.Component).Rank;
        return view.UniformCrossing(at.Component, rank[at.State], rank[at.Versus], at.Level);
    }

    // One row for each group, at its contrast of best against worst: the steps of all members but the first telescope to that.
    private static Result[] JsimRows(StructureQuantities view, ResultKey at)
    {
        var contrast = view.Query.Contrasts[at.Item];
        for (var i = 0; i < contrast.Members.Length; i++)
        {
            if (view.Query.TypeOf(contrast.Members[i]) is var kind && (contrast.States[i], contrast.Versus[i]) != (kind.BestState, kind.WorstState))
            {
                return [];
            }
        }

        return [view.FractionRow(at, view.UniformJoint(contrast, at.Level, stepwise: true)) with { State = null, Versus = null }];
    }
}
