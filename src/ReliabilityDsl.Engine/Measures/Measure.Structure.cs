using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl;

public sealed partial class Measure
{
    /// <summary>How an objection starts that goes on to show a fall of φ.</summary>
    internal const string NotMonotone = "it needs a monotone system";

    /// <summary>How many minimal path vectors there are.</summary>
    public static Measure PathCount { get; } = new("path-count", Keys.Level, "How many minimal path vectors the level has.")
    {
        OfStructure = new((view, at) => [view.CountRow(at, VectorKind.Path)]) { Objection = UnlessMonotone },
    };

    /// <summary>How many maximal cut vectors there are.</summary>
    public static Measure CutCount { get; } = new("cut-count", Keys.Level, "How many maximal cut vectors the level has.")
    {
        OfStructure = new((view, at) => [view.CountRow(at, VectorKind.Cut)]) { Objection = UnlessMonotone },
    };

    /// <summary>How many minimal path vectors name <see cref="Result.Order"/> components.</summary>
    public static Measure PathOrders { get; } = new("path-orders", Keys.Level, "How many minimal path vectors there are of each size.")
    {
        OfStructure = new((view, at) => view.OrderRows(at, VectorKind.Path)) { Objection = UnlessMonotone },
    };

    /// <summary>How many maximal cut vectors name <see cref="Result.Order"/> components.</summary>
    public static Measure CutOrders { get; } = new("cut-orders", Keys.Level, "How many maximal cut vectors there are of each size.")
    {
        OfStructure = new((view, at) => view.OrderRows(at, VectorKind.Cut)) { Objection = UnlessMonotone },
    };

    /// <summary>The minimal vectors with φ ≥ m, by the components above their lowest value.</summary>
    public static Measure PathVector { get; } = new(
        "path-vector", Keys.Level, "The least that the components must deliver for the system to reach the level: minimal path sets.")
    {
        OfStructure = new((view, at) => view.VectorRows(at, VectorKind.Path)) { Objection = UnlessMonotone, Count = PathCount },
    };

    /// <summary>The maximal vectors with φ &lt; m, by the components below their highest value.</summary>
    public static Measure CutVector { get; } = new(
        "cut-vector", Keys.Level, "The least losses that take the system below the level: minimal cut sets.")
    {
        OfStructure = new((view, at) => view.VectorRows(at, VectorKind.Cut)) { Objection = UnlessMonotone, Count = CutCount },
    };

    /// <summary><see cref="Birnbaum"/>, with all states of the others equally likely.</summary>
    public static Measure Structural { get; } = new(
        "structural", ByLevel, "The share of state vectors in which the component is critical for the level.")
    {
        Symbol = "I_φ",
        OfStructure = new((view, at) =>
            [view.Share(at, view.UniformGain(at.Component, view.Scope.KindOf(at.Component).Values.Length - 1, 0, at.Level))]),
    };

    /// <summary>P(φ(state) ≥ m &gt; φ(versus)), with all states of the others equally likely.</summary>
    public static Measure CmStructural { get; } = new(
        "cm-structural",
        ByState | Keys.Versus | Keys.Level,
        "The share of vectors in which the system reaches the level with the component in one state, but not in a lower one.")
    {
        Symbol = "I_φ(j, k)",
        OfStructure = new((view, at) => [view.Share(at, Crosses(view, at))]) { Objection = UnlessAnyPair },
    };

    /// <summary>How many critical vectors the component has.</summary>
    public static Measure CriticalCount { get; } = new("critical-count", ByLevel, "How many critical vectors the component has.")
    {
        OfStructure = new((view, at) => [view.CountRow(at, VectorKind.Critical)]),
    };

    /// <summary>The values of all other components with φ(best) ≥ m &gt; φ(worst).</summary>
    public static Measure CriticalVector { get; } = new(
        "critical-vector", ByLevel, "The values of the others under which the component decides whether the level is reached.")
    {
        OfStructure = new((view, at) => view.VectorRows(at, VectorKind.Critical)) { Count = CriticalCount },
    };

    /// <summary>P(failure number <see cref="Result.Order"/> takes φ below m), with failures in random order.</summary>
    public static Measure Signature { get; } = new(
        "signature", Keys.Level, "The chance that the k-th failure takes the system below the level, if components fail in random order.")
    {
        Symbol = "s(k)",
        OfStructure = new((view, at) => view.SignatureRows(at)) { Objection = view => UnlessBinary(view) ?? UnlessMonotone(view) },
    };

    /// <summary>The mixed difference, over the other members, of the uniform P(φ(state) = m &gt; φ(versus)) of the first.</summary>
    public static Measure JointStructural { get; } = new(
        "joint-structural",
        Keys.Contrast | Keys.Level,
        "How much raising the other members adds to the share of vectors in which the first lifts the system to just this level.")
    {
        Symbol = "SIM",
        OfStructure = new((view, at) => [view.Share(at, view.UniformJoint(view.Scope.Contrasts[at.Item], at.Level, stepwise: false))])
        {
            Objection = UnlessContrasts,
        },
    };

    /// <summary><see cref="JointStructural"/>, summed over the adjacent pairs of values of every member.</summary>
    public static Measure Jsim { get; } = new(
        "jsim", Keys.Contrast | Keys.Level, "Joint structural importance over all steps: above zero complements, below zero substitutes.")
    {
        Symbol = "JSIM",
        OfStructure = new(JsimRows) { Objection = UnlessContrasts },
    };

    /// <summary>Its definition, if it needs no probabilities.</summary>
    internal StructureDefinition? OfStructure { get; private init; }

    internal bool ListsVectors => OfStructure?.Count is not null;

    private static Measure[] OfTheStructure =>
    [
        PathVector, CutVector, PathCount, CutCount, PathOrders, CutOrders,
        Structural, CmStructural, CriticalVector, CriticalCount, Signature, JointStructural, Jsim,
    ];

    private static string? UnlessMonotone(StructureView view) =>
        view.WhyNotMonotone() is { } reason ? $"{NotMonotone}, and {reason}" : null;

    private static string? UnlessBinary(StructureView view) =>
        Array.Find(view.Scope.System.Components, component => component.Kind.Values.Length > 2) is { } other
            ? $"it needs binary components, and {other.Name} has {other.Kind.Values.Length} values"
            : null;

    private static string? UnlessAnyPair(StructureView view) =>
        Array.Exists(view.Scope.Components, component => view.Scope.KindOf(component).Values.Length > 1)
            ? null
            : "it compares two values of a component, and none has more than one";

    private static string? UnlessContrasts(StructureView view) =>
        view.Scope.Contrasts.Length > 0 ? null : "it needs two or more components that each have more than one value";

    private static double Crosses(StructureView view, Cell at)
    {
        var rank = view.Scope.KindOf(at.Component).Rank;
        return view.UniformCrossing(at.Component, rank[at.State], rank[at.Versus], at.Level);
    }

    // One row for each group, at its contrast of best against worst: the steps of all members but the first telescope to that.
    private static Result[] JsimRows(StructureView view, Cell at)
    {
        var contrast = view.Scope.Contrasts[at.Item];
        for (var i = 0; i < contrast.Members.Length; i++)
        {
            if (view.Scope.KindOf(contrast.Members[i]) is var kind && (contrast.States[i], contrast.Versus[i]) != (kind.Best, kind.Worst))
            {
                return [];
            }
        }

        return [view.Share(at, view.UniformJoint(contrast, at.Level, stepwise: true)) with { State = null, Versus = null }];
    }
}
