using System.Numerics;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>Answers the measures of structure alone. Each part is worked out when first needed; disposing gives its memory back.</summary>
internal sealed class ExactStructureQuantities : StructureQuantities, IDisposable
{
    private const int MostListed = 10_000_000;

    private readonly SystemMdd system;
    private readonly MemoryLease memory;
    private readonly CoherenceAnalysis coherence;
    private readonly int[] threshold;
    private readonly Dictionary<int, Module[]> levels = [];
    private readonly Dictionary<(VectorKind Kind, int Component, int Threshold), VectorZdd> families = [];

    public ExactStructureQuantities(SystemMdd system, ResolvedQuery scope, ResourceBudget budget)
        : base(scope)
    {
        (this.system, memory) = (system, new MemoryLease(budget));
        threshold = Array.ConvertAll(scope.Levels, system.ThresholdRank);
        coherence = new CoherenceAnalysis(Components, system, memory);
    }

    /// <summary>For each of the question's times, or for the long run, each component's state probabilities; or null.</summary>
    public double[][][]? StateProbabilities { get; init; }

    public override bool HasCommonScale => coherence.CommonValues.Length > 0;

    public override bool HasProbabilities => StateProbabilities is not null;

    private Component[] Components => Query.System.Components;

    private StructuralImportance Uniform => field ??= new StructuralImportance(system, Query, threshold, coherence, memory);

    /// <summary>Why a measure of structure has no meaning here, or null.</summary>
    public string? NotApplicableReason(Measure measure) => measure.StructureDefinition!.NotApplicableReason(this)
        ?? (measure.HasAnyKey(MeasureKeys.Level) && threshold.Length == 0 ? $"φ is always {system.Values[0]}, so it has no levels" : null)
        ?? (measure.HasAnyKey(MeasureKeys.Component) && Components.Length == 0 ? "the model has no components" : null);

    /// <summary>None if there is an <see cref="NotApplicableReason"/>. Vectors come after their counts, unless those are asked for too.</summary>
    public ResultTable ComputeRows(Measure measure)
    {
        if (NotApplicableReason(measure) is not null)
        {
            return [];
        }

        var (definition, cells) = (measure.StructureDefinition!, Query.ListKeys(measure));
        var rows = definition.CountMeasure is { } count && !Query.Requested.Measures.Contains(count) ? ComputeRows(count) : [];
        for (var i = 0; i < cells.Count; i++)
        {
            rows.AddRange(definition.CreateRows(this, cells[i]));
            if (i % 4096 == 0 || !measure.HasAnyKey(MeasureKeys.Component | MeasureKeys.Contrast))
            {
                memory.Budget.SpendSteps(0);
                memory.Budget.Progress?.Invoke($"computing {measure.Name}", (double)i / cells.Count);
            }
        }

        return rows;
    }

    public override string? WhyNotMonotone() => coherence.WhyNotMonotone();

    public override string? WhyNotCoherent() => coherence.WhyNotCoherent();

    public override string? WhyNotDiagonal() => coherence.WhyNotDiagonal();

    public override string? WhyNotRelevant(RelevanceCondition condition, int component) => coherence.WhyNotRelevant(condition, component);

    public override string? WhyNotInClass(RelevanceCondition condition) => coherence.WhyNotInClass(condition);

    public override double UniformGain(int component, int upper, int lower, int level) => Uniform.Gain(component, upper, lower, level);

    public override double UniformCrossing(int component, int upper, int lower, int level) =>
        Uniform.CrossingProbability(component, upper, lower, level);

    public override double UniformJoint(JointContrast contrast, int level, bool stepwise) => Uniform.Joint(contrast, level, stepwise);

    public override Rational? ToExactFraction(double share) => Uniform.ToExactFraction(share);

    public override Rational[] Signature(int level) => StructuralAnalysis.SystemSignature.Compute(Components, Level(level), memory.Budget);

    public override BigInteger CountVectors(VectorKind kind, ResultKey at) => Family(kind, at).Count(memory.Budget);

    public override BigInteger[] CountVectorsByOrder(VectorKind kind, ResultKey at) => Family(kind, at).CountByOrder(memory.Budget);

    public override IEnumerable<ListedVector> ListVectors(VectorKind kind, ResultKey at)
    {
        if (Query.Requested.MaxVectors > MostListed && CountVectors(kind, at) > MostListed)
        {
            throw new LimitException($"{at.Measure} would pass the limit of {MostListed} vectors in one list");
        }

        var list = new VectorListing(Family(kind, at), Query.Requested.MaxVectors, memory);
        return kind == VectorKind.Critical ? list.SmallestInFull(except: at.Component)
            : StateProbabilities is null ? list.Smallest()
            : StateProbabilities.SelectMany((probabilities, moment) => list.MostProbable(probabilities, moment));
    }

    public void Dispose() => memory.Dispose();

    private Module[] Level(int level) => levels.TryGetValue(threshold[level], out var known) ? known
        : levels[threshold[level]] = LevelIndicator.Build(coherence.RelevanceAnalysis.MonotoneMdd!, threshold[level], memory);

    private VectorZdd Family(VectorKind kind, ResultKey at)
    {
        var key = (kind, at.Component, threshold[at.Level]);
        return families.TryGetValue(key, out var known) ? known : families[key] = kind == VectorKind.Critical
            ? CriticalVectors.Find(Components, system, at.Component, threshold[at.Level], memory)
            : MinimalVectors.Find(Components, Level(at.Level), cuts: kind == VectorKind.Cut, memory);
    }
}
