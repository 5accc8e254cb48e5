using System.Numerics;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>
/// The entry point of structural analysis. It computes the structural measures from the MDDs of φ. Each intermediate
/// result is computed when it is first needed, and its memory is returned on disposal.
/// </summary>
internal sealed class ExactStructureQuantities : StructureQuantities, IDisposable
{
    private const int MaxVectorsInList = 10_000_000;
    private const int KeysPerBudgetCheck = 4096;

    private readonly SystemMdd system;
    private readonly MemoryLease memory;
    private readonly CoherenceAnalysis coherence;

    // For each level of the query, the lowest rank of φ that reaches it. Levels with equal ranks share their results.
    private readonly int[] thresholdRanks;
    private readonly Dictionary<int, Module[]> indicators = [];
    private readonly Dictionary<(VectorKind Kind, int Component, int ThresholdRank), VectorZdd> vectorSets = [];
    private SystemMdd? approximation;

    public ExactStructureQuantities(SystemMdd system, ResolvedQuery query, ResourceBudget budget)
        : base(query)
    {
        this.system = system;
        memory = new MemoryLease(budget);
        thresholdRanks = Array.ConvertAll(query.Levels, system.ThresholdRank);
        coherence = new CoherenceAnalysis(Components, system, memory);
    }

    /// <summary>
    /// The state probabilities by time point, component and state, or null to list vectors by their order. The steady
    /// state counts as one time point.
    /// </summary>
    public double[][][]? StateProbabilities { get; init; }

    /// <summary>Whether a φ that is not monotone gets the cuts of its <see cref="CoherentApproximation"/>.</summary>
    public bool ApproximatesCuts { get; init; }

    /// <summary>Whether a result so far comes from the <see cref="CoherentApproximation"/>.</summary>
    public bool HasApproximatedCuts => approximation is not null;

    public override bool HasCommonScale => coherence.CommonValues.Length > 0;

    public override bool HasProbabilities => StateProbabilities is not null;

    private Component[] Components => Query.System.Components;

    private StructuralImportance Importance =>
        field ??= new StructuralImportance(system, Query, thresholdRanks, coherence, memory);

    /// <summary>Returns why a structural measure does not apply to this system, or null if it applies.</summary>
    public string? NotApplicableReason(Measure measure)
    {
        var isCutMeasure = measure == Measure.CutVector || measure == Measure.CutCount || measure == Measure.CutOrders;
        if (!(ApproximatesCuts && isCutMeasure) && measure.StructureDefinition!.NotApplicableReason(this) is { } reason)
        {
            return reason;
        }

        if (measure.HasAnyKey(MeasureKeys.Level) && thresholdRanks.Length == 0)
        {
            return $"φ is always {system.Values[0]}, so it has no levels";
        }

        return measure.HasAnyKey(MeasureKeys.Component) && Components.Length == 0
            ? "the model has no components"
            : null;
    }

    /// <summary>
    /// Returns the rows of a measure, or none if it does not apply. The rows of a list of vectors start with their
    /// counts, unless the query asks for the counts separately.
    /// </summary>
    public ResultTable ComputeRows(Measure measure)
    {
        if (NotApplicableReason(measure) is not null)
        {
            return [];
        }

        var definition = measure.StructureDefinition!;
        var keys = Query.ListKeys(measure);
        var rows = definition.CountMeasure is { } count && !Query.Requested.Measures.Contains(count)
            ? ComputeRows(count)
            : [];
        for (var i = 0; i < keys.Count; i++)
        {
            rows.AddRange(definition.CreateRows(this, keys[i]));
            if (i % KeysPerBudgetCheck == 0 || !measure.HasAnyKey(MeasureKeys.Component | MeasureKeys.Contrast))
            {
                memory.Budget.SpendSteps(0);
                memory.Budget.Progress?.Invoke($"computing {measure.Name}", (double)i / keys.Count);
            }
        }

        return rows;
    }

    public override string? WhyNotMonotone() => coherence.WhyNotMonotone();

    public override string? WhyNotCoherent() => coherence.WhyNotCoherent();

    public override string? WhyNotDiagonal() => coherence.WhyNotDiagonal();

    public override string? WhyNotRelevant(RelevanceCondition condition, int component) =>
        coherence.WhyNotRelevant(condition, component);

    public override string? WhyNotInClass(RelevanceCondition condition) => coherence.WhyNotInClass(condition);

    public override double UniformGain(int component, int upper, int lower, int level) =>
        Importance.Gain(component, upper, lower, level);

    public override double UniformCrossing(int component, int upper, int lower, int level) =>
        Importance.CrossingProbability(component, upper, lower, level);

    public override double UniformJoint(JointContrast contrast, int level, bool stepwise) =>
        Importance.JointImportance(contrast, level, stepwise);

    public override Rational? ToExactFraction(double probability) => Importance.ToExactFraction(probability);

    public override Rational[] Signature(int level) =>
        SystemSignature.Compute(Components, GetIndicator(level), memory.Budget);

    public override BigInteger CountVectors(VectorKind kind, ResultKey key) =>
        GetVectors(kind, key).Count(memory.Budget);

    public override BigInteger[] CountVectorsByOrder(VectorKind kind, ResultKey key) =>
        GetVectors(kind, key).CountByOrder(memory.Budget);

    public override IEnumerable<ListedVector> ListVectors(VectorKind kind, ResultKey key)
    {
        if (Query.Requested.MaxVectors > MaxVectorsInList && CountVectors(kind, key) > MaxVectorsInList)
        {
            throw new LimitException($"{key.Measure} would exceed the limit of {MaxVectorsInList} vectors in one list");
        }

        var listing = new VectorListing(GetVectors(kind, key), Query.Requested.MaxVectors, memory);
        if (kind == VectorKind.Critical)
        {
            return listing.LowestOrderInFull(omittedComponent: key.Component);
        }

        return StateProbabilities is null ? listing.LowestOrder() : StateProbabilities.SelectMany(listing.MostProbable);
    }

    public void Dispose() => memory.Dispose();

    private Module[] GetIndicator(int level)
    {
        var rank = thresholdRanks[level];
        if (!indicators.TryGetValue(rank, out var indicator))
        {
            var monotone = coherence.Relevance.MonotoneMdd
                ?? (approximation ??= CoherentApproximation.Build(system, memory));
            var threshold = monotone.ThresholdRank(Query.Levels[level]);
            indicators[rank] = indicator = LevelIndicator.Build(monotone, threshold, memory);
        }

        return indicator;
    }

    private VectorZdd GetVectors(VectorKind kind, ResultKey key)
    {
        var rank = thresholdRanks[key.Level];
        if (!vectorSets.TryGetValue((kind, key.Component, rank), out var vectors))
        {
            vectorSets[(kind, key.Component, rank)] = vectors = kind == VectorKind.Critical
                ? CriticalVectors.Find(Components, system, key.Component, rank, memory)
                : MinimalVectors.Find(Components, GetIndicator(key.Level), findsCuts: kind == VectorKind.Cut, memory);
        }

        return vectors;
    }
}
