using System.Numerics;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Structural;

/// <summary>Answers the measures of structure alone. Each part is worked out when first needed; disposing gives its memory back.</summary>
internal sealed class ExactStructure : StructureView, IDisposable
{
    private const int MostListed = 10_000_000;

    private readonly SystemDiagram system;
    private readonly Allowance memory;
    private readonly Coherence coherence;
    private readonly int[] threshold;
    private readonly Dictionary<int, Module[]> levels = [];
    private readonly Dictionary<(VectorKind Kind, int Component, int Threshold), VectorFamily> families = [];

    public ExactStructure(SystemDiagram system, Scope scope, Budget budget)
        : base(scope)
    {
        (this.system, memory) = (system, new Allowance(budget));
        threshold = Array.ConvertAll(scope.Levels, system.Threshold);
        coherence = new Coherence(Components, system, memory);
    }

    /// <summary>For each of the question's times, or for the long run, each component's state probabilities; or null.</summary>
    public double[][][]? Moments { get; init; }

    public override bool HasOneScale => coherence.Scale.Length > 0;

    public override bool HasProbabilities => Moments is not null;

    private Component[] Components => Scope.System.Components;

    private UniformImportance Uniform => field ??= new UniformImportance(system, Scope, threshold, coherence, memory);

    /// <summary>Why a measure of structure has no meaning here, or null.</summary>
    public string? Objection(Measure measure) => measure.OfStructure!.Objection(this)
        ?? (measure.Has(Keys.Level) && threshold.Length == 0 ? $"φ is always {system.Values[0]}, so it has no levels" : null)
        ?? (measure.Has(Keys.Component) && Components.Length == 0 ? "the model has no components" : null);

    /// <summary>None if there is an <see cref="Objection"/>. Vectors come after their counts, unless those are asked for too.</summary>
    public List<Result> Rows(Measure measure)
    {
        if (Objection(measure) is not null)
        {
            return [];
        }

        var (definition, cells) = (measure.OfStructure!, Scope.Cells(measure));
        var rows = definition.Count is { } count && !Scope.Question.Measures.Contains(count) ? Rows(count) : [];
        for (var i = 0; i < cells.Count; i++)
        {
            rows.AddRange(definition.Rows(this, cells[i]));
            if (i % 4096 == 0 || !measure.Has(Keys.Component | Keys.Contrast))
            {
                memory.Budget.Spend(0);
                memory.Budget.Progress?.Invoke($"computing {measure.Name}", (double)i / cells.Count);
            }
        }

        return rows;
    }

    public override string? WhyNotMonotone() => coherence.WhyNotMonotone();

    public override string? WhyNotCoherent() => coherence.WhyNotCoherent();

    public override string? WhyNotDiagonal() => coherence.WhyNotDiagonal();

    public override string? WhyNotRelevant(Relevance condition, int component) => coherence.WhyNot(condition, component);

    public override string? WhyNotInClass(Relevance condition) => coherence.WhyNotInClass(condition);

    public override double UniformGain(int component, int upper, int lower, int level) => Uniform.Gain(component, upper, lower, level);

    public override double UniformCrossing(int component, int upper, int lower, int level) =>
        Uniform.Crosses(component, upper, lower, level);

    public override double UniformJoint(Contrast contrast, int level, bool stepwise) => Uniform.Joint(contrast, level, stepwise);

    public override Rational? Fraction(double share) => Uniform.Fraction(share);

    public override Rational[] Signature(int level) => Structural.Signature.Of(Components, Level(level), memory.Budget);

    public override BigInteger Count(VectorKind kind, Cell at) => Family(kind, at).Count(memory.Budget);

    public override BigInteger[] CountByOrder(VectorKind kind, Cell at) => Family(kind, at).CountByOrder(memory.Budget);

    public override IEnumerable<ListedVector> Vectors(VectorKind kind, Cell at)
    {
        if (Scope.Question.MostVectors > MostListed && Count(kind, at) > MostListed)
        {
            throw new LimitException($"{at.Measure} would pass the limit of {MostListed} vectors in one list");
        }

        var list = new VectorList(Family(kind, at), Scope.Question.MostVectors, memory);
        return kind == VectorKind.Critical ? list.SmallestInFull(except: at.Component)
            : Moments is null ? list.Smallest()
            : Moments.SelectMany((probabilities, moment) => list.Likeliest(probabilities, Scope.Question.Times?[moment]));
    }

    public void Dispose() => memory.Dispose();

    private Module[] Level(int level) => levels.TryGetValue(threshold[level], out var known) ? known
        : levels[threshold[level]] = LevelDiagram.Of(coherence.Influence.Monotone!, threshold[level], memory);

    private VectorFamily Family(VectorKind kind, Cell at)
    {
        var key = (kind, at.Component, threshold[at.Level]);
        return families.TryGetValue(key, out var known) ? known : families[key] = kind == VectorKind.Critical
            ? CriticalVectors.Of(Components, system, at.Component, threshold[at.Level], memory)
            : MinimalVectors.Of(Components, Level(at.Level), cuts: kind == VectorKind.Cut, memory);
    }
}
