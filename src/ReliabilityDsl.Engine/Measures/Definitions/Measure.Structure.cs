using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl;

// The measures that depend on the structure function alone, and need no probabilities.
public sealed partial class Measure
{
    /// <summary>The start of every reason that says that the system is not monotone.</summary>
    internal const string NotMonotonePrefix = "it needs a monotone system";

    /// <summary>The number of minimal path vectors.</summary>
    public static Measure PathCount { get; } = new(
        "path-count",
        MeasureKeys.Level,
        "The number of minimal path vectors for the level.")
    {
        StructureDefinition = new((structure, key) => [structure.CountRow(key, VectorKind.Path)])
        {
            NotApplicableReason = UnlessMonotone,
        },
    };

    /// <summary>The number of maximal cut vectors.</summary>
    public static Measure CutCount { get; } = new(
        "cut-count",
        MeasureKeys.Level,
        "The number of maximal cut vectors for the level.")
    {
        StructureDefinition = new((structure, key) => [structure.CountRow(key, VectorKind.Cut)])
        {
            NotApplicableReason = UnlessMonotone,
        },
    };

    /// <summary>The number of minimal path vectors that have <see cref="Result.Order"/> components.</summary>
    public static Measure PathOrders { get; } = new(
        "path-orders",
        MeasureKeys.Level,
        "The number of minimal path vectors of each size.")
    {
        StructureDefinition = new((structure, key) => structure.OrderRows(key, VectorKind.Path))
        {
            NotApplicableReason = UnlessMonotone,
        },
    };

    /// <summary>The number of maximal cut vectors that have <see cref="Result.Order"/> components.</summary>
    public static Measure CutOrders { get; } = new(
        "cut-orders",
        MeasureKeys.Level,
        "The number of maximal cut vectors of each size.")
    {
        StructureDefinition = new((structure, key) => structure.OrderRows(key, VectorKind.Cut))
        {
            NotApplicableReason = UnlessMonotone,
        },
    };

    /// <summary>The minimal state vectors with φ ≥ m. Each lists the components above their lowest value.</summary>
    public static Measure PathVector { get; } = new(
        "path-vector",
        MeasureKeys.Level,
        "Minimal path sets: the smallest combinations of component values with which the system reaches the level.")
    {
        StructureDefinition = new((structure, key) => structure.VectorRows(key, VectorKind.Path))
        {
            NotApplicableReason = UnlessMonotone,
            CountMeasure = PathCount,
        },
    };

    /// <summary>The maximal state vectors with φ &lt; m. Each lists the components below their highest value.</summary>
    public static Measure CutVector { get; } = new(
        "cut-vector",
        MeasureKeys.Level,
        "Minimal cut sets: the smallest combinations of failures that take the system below the level.")
    {
        StructureDefinition = new((structure, key) => structure.VectorRows(key, VectorKind.Cut))
        {
            NotApplicableReason = UnlessMonotone,
            CountMeasure = CutCount,
        },
    };

    /// <summary>
    /// The structural importance: <see cref="Birnbaum"/> when all states of the other components are equally likely.
    /// </summary>
    public static Measure Structural { get; } = new(
        "structural",
        ComponentAndLevel,
        "The fraction of the state vectors in which the component is critical for the level.")
    {
        Symbol = "I_φ",
        StructureDefinition = new((structure, key) => [structure.FractionRow(key, BestVersusWorst(structure, key))]),
    };

    /// <summary>P(φ(state) ≥ m &gt; φ(versus)) when all states of the other components are equally likely.</summary>
    public static Measure CmStructural { get; } = new(
        "cm-structural",
        ComponentAndState | MeasureKeys.Versus | MeasureKeys.Level,
        "The fraction of the state vectors in which the system reaches the level with the component in one state, "
        + "but not in a lower state.")
    {
        Symbol = "I_φ(j, k)",
        StructureDefinition = new((structure, key) => [structure.FractionRow(key, CrossingFraction(structure, key))])
        {
            NotApplicableReason = UnlessAnyPair,
        },
    };

    /// <summary>The number of critical vectors of the component.</summary>
    public static Measure CriticalCount { get; } = new(
        "critical-count",
        ComponentAndLevel,
        "The number of critical vectors of the component.")
    {
        StructureDefinition = new((structure, key) => [structure.CountRow(key, VectorKind.Critical)]),
    };

    /// <summary>The values of all other components for which φ(best) ≥ m &gt; φ(worst).</summary>
    public static Measure CriticalVector { get; } = new(
        "critical-vector",
        ComponentAndLevel,
        "The values of the other components for which this component decides whether the level is reached.")
    {
        StructureDefinition = new((structure, key) => structure.VectorRows(key, VectorKind.Critical))
        {
            CountMeasure = CriticalCount,
        },
    };

    /// <summary>
    /// The system signature: the probability that failure number <see cref="Result.Order"/> takes φ below m, if the
    /// components fail in random order.
    /// </summary>
    public static Measure Signature { get; } = new(
        "signature",
        MeasureKeys.Level,
        "The probability that the k-th failure takes the system below the level, if components fail in random order.")
    {
        Symbol = "s(k)",
        StructureDefinition = new((structure, key) => structure.SignatureRows(key))
        {
            NotApplicableReason = structure => UnlessBinary(structure) ?? UnlessMonotone(structure),
        },
    };

    /// <summary>
    /// The joint structural importance. It takes the fraction of the state vectors with φ(state) = m &gt; φ(versus) for
    /// the first member, and forms its mixed difference over the other members.
    /// </summary>
    public static Measure JointStructural { get; } = new(
        "joint-structural",
        MeasureKeys.Contrast | MeasureKeys.Level,
        "How much improving the other components adds to the fraction of the state vectors in which the first "
        + "component raises the system to exactly this level.")
    {
        Symbol = "SIM",
        StructureDefinition = new(JointStructuralRows) { NotApplicableReason = UnlessContrasts },
    };

    /// <summary>The sum of <see cref="JointStructural"/> over all pairs of adjacent values of every member.</summary>
    public static Measure Jsim { get; } = new(
        "jsim",
        MeasureKeys.Contrast | MeasureKeys.Level,
        "Joint structural importance over all steps in value; positive for complements, negative for substitutes.")
    {
        Symbol = "JSIM",
        StructureDefinition = new(JsimRows) { NotApplicableReason = UnlessContrasts },
    };

    private static Measure[] StructureMeasures =>
    [
        PathVector, CutVector, PathCount, CutCount, PathOrders, CutOrders,
        Structural, CmStructural, CriticalVector, CriticalCount, Signature, JointStructural, Jsim,
    ];

    private static string? UnlessMonotone(StructureQuantities structure) =>
        structure.WhyNotMonotone() is { } reason ? $"{NotMonotonePrefix}, and {reason}" : null;

    private static string? UnlessBinary(StructureQuantities structure) =>
        Array.Find(structure.Query.System.Components, component => component.Type.Values.Length > 2) is { } other
            ? $"it needs binary components, and {other.Name} has {other.Type.Values.Length} values"
            : null;

    private static string? UnlessAnyPair(StructureQuantities structure) =>
        Array.Exists(structure.Query.Components, component => structure.Query.TypeOf(component).Values.Length > 1)
            ? null
            : "it compares two values of a component, and no component has more than one value";

    private static string? UnlessContrasts(StructureQuantities structure) => structure.Query.Contrasts.Length > 0
        ? null
        : "it needs two or more components that each have more than one value";

    private static double BestVersusWorst(StructureQuantities structure, ResultKey key)
    {
        var highestRank = structure.Query.TypeOf(key.Component).Values.Length - 1;
        return structure.UniformGain(key.Component, highestRank, 0, key.Level);
    }

    private static double CrossingFraction(StructureQuantities structure, ResultKey key)
    {
        var rank = structure.Query.TypeOf(key.Component).Rank;
        return structure.UniformCrossing(key.Component, rank[key.State], rank[key.Versus], key.Level);
    }

    private static Result[] JointStructuralRows(StructureQuantities structure, ResultKey key)
    {
        var contrast = structure.Query.Contrasts[key.Item];
        return [structure.FractionRow(key, structure.UniformJoint(contrast, key.Level, stepwise: false))];
    }

    // For every member but the first, the sum over adjacent values telescopes to best versus worst. So each group of
    // members gets one row, at that contrast.
    private static Result[] JsimRows(StructureQuantities structure, ResultKey key)
    {
        var contrast = structure.Query.Contrasts[key.Item];
        for (var i = 0; i < contrast.Members.Length; i++)
        {
            var type = structure.Query.TypeOf(contrast.Members[i]);
            if (contrast.States[i] != type.BestState || contrast.Versus[i] != type.WorstState)
            {
                return [];
            }
        }

        var row = structure.FractionRow(key, structure.UniformJoint(contrast, key.Level, stepwise: true));
        return [row with { State = null, Versus = null }];
    }
}
