using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>Whether a structure is sound. Each question is answered by null for "yes", or by the reason for "no".</summary>
internal sealed class CoherenceAnalysis(Component[] components, SystemMdd system, MemoryLease memory)
{
    private const int MostNamed = 6;

    public RelevanceAnalysis RelevanceAnalysis => field ??= RelevanceAnalysis.Create(components, system, memory);

    public bool IsMonotone => system.IsKnownMonotone || RelevanceAnalysis.Violation is null;

    /// <summary>The components on which φ does not depend.</summary>
    public int[] IrrelevantComponents => field ??= [.. Enumerable.Range(0, components.Length).Where(component => !RelevanceAnalysis.IsRelevant(component))];

    /// <summary>The values j of φ(j, …, j): those of all components. Empty unless they agree on the lowest and the highest.</summary>
    public Rational[] CommonValues => field ??= SharedValues();

    // The proof of a fall, with each other component put at its best if φ still falls then.
    private MonotonicityViolation Reversal => field ??= Shortened(RelevanceAnalysis.Violation!);

    public string? WhyNotMonotone()
    {
        if (IsMonotone)
        {
            return null;
        }

        // Of many components only those below their best are named, which still gives both vectors in full.
        var (raised, lower, higher) = Reversal;
        int[] used = [.. Enumerable.Range(0, components.Length).Where(component => system.IsInput[component])];
        var named = used.Length <= MostNamed ? used : Array.FindAll(used, component => lower[component] < Best(component));
        string Vector(int[] ranks) => string.Join(", ", named.Select(i => $"{components[i].Name}={system.ValuesOf(i)[ranks[i]]}"));
        string At(int[] ranks) => $"φ({Vector(ranks)}) = {system.Values[Evaluate(ranks)]}";
        var rest = named.Length < used.Length ? ", with all others at their best" : "";
        return $"raising {components[raised].Name} lowers φ: {At(lower)}, but {At(higher)}{rest}";
    }

    public string? WhyNotCoherent() => !IsMonotone ? "φ is not monotone"
        : IrrelevantComponents.Length > 0 ? $"φ does not depend on {Names(IrrelevantComponents)}"
        : components.Length == 0 ? "φ is constant"
        : null;

    /// <summary>Why φ(j, …, j) = j fails on the <see cref="CommonValues"/>.</summary>
    public string? WhyNotDiagonal()
    {
        foreach (var j in CommonValues)
        {
            memory.Budget.SpendSteps(components.Length);
            var value = system.Values[Evaluate(Array.ConvertAll(components, component => Array.BinarySearch(component.Type.Values, j)))];
            if (value != j)
            {
                return $"φ({j}, …, {j}) = {value}";
            }
        }

        return null;
    }

    /// <summary>A class holds the coherent systems with φ(j, …, j) = j in which every component meets its condition.</summary>
    public string? WhyNotInClass(RelevanceCondition condition)
    {
        if ((WhyNotCoherent() ?? (CommonValues.Length == 0 ? "the components do not share one scale" : WhyNotDiagonal())) is { } reason)
        {
            return reason;
        }

        int[] failing = [.. Enumerable.Range(0, components.Length).Where(component => WhyNotRelevant(condition, component) is not null)];
        return failing.Length == 0 ? null : $"{condition.Symbol()} fails for {Names(failing)}";
    }

    /// <summary>Why a component fails a condition, with the value that never matters.</summary>
    public string? WhyNotRelevant(RelevanceCondition condition, int component)
    {
        var values = components[component].Type.Values;
        var above = Enumerable.Range(1, values.Length - 1);
        bool Raises(int rank, int versus) => RelevanceAnalysis.CanRaise(component, rank, versus);
        string Never(int rank, int versus) => $"{values[rank]} never gives a higher φ than {values[versus]}";
        string? UnlessSome((int Rank, int Versus)[] pairs, string none) =>
            pairs.Length == 0 ? none
            : Array.Exists(pairs, pair => Raises(pair.Rank, pair.Versus)) ? null
            : All(pairs.Select(pair => Never(pair.Rank, pair.Versus)));

        const string OneValue = "it has only one value";
        return condition switch
        {
            RelevanceCondition.Nat => All(
                from rank in above
                where !RelevanceAnalysis.CanReachOwnLevel(component, rank)
                select $"{values[rank]} never gives φ ≥ {values[rank]} where {values[rank - 1]} does not"),
            RelevanceCondition.Gri1 => All(above.Where(rank => !Raises(rank, rank - 1)).Select(rank => Never(rank, rank - 1))),
            RelevanceCondition.Ep => All(above.Where(rank => !Raises(rank, 0)).Select(rank => Never(rank, 0))),
            RelevanceCondition.Gri2 => UnlessSome(values.Length > 1 ? [(values.Length - 1, 0)] : [], OneValue),
            RelevanceCondition.Cm1 => UnlessSome(
                [.. above.Select(rank => (rank, Array.BinarySearch(values, values[rank] - 2))).Where(pair => pair.Item2 >= 0)],
                "no two of its values are 2 apart"),

            // Whatever rises from one value to another rises at some step between them.
            _ => UnlessSome([.. above.Select(rank => (rank, rank - 1))], OneValue),
        };
    }

    private static string? All(IEnumerable<string> reasons) => Joined([.. reasons], "; ", 3) is { Length: > 0 } text ? text : null;

    private static string Joined(string[] items, string separator, int most) =>
        string.Join(separator, items.Take(most)) + (items.Length > most ? $" and {items.Length - most} more" : "");

    // The rank of φ for these ranks of the components.
    private int Evaluate(int[] ranks) => system.Evaluate([.. ranks, .. new int[system.Modules.Length]]);

    private int Best(int component) => system.ValuesOf(component).Length - 1;

    private MonotonicityViolation Shortened(MonotonicityViolation reversal)
    {
        const int MostTried = 500;
        var (raised, lower, higher) = (reversal.Component, reversal.Lower[..], reversal.Higher[..]);
        foreach (var other in Enumerable.Range(0, lower.Length).Where(i => i != raised && lower[i] < Best(i)).Take(MostTried))
        {
            var before = lower[other];
            lower[other] = higher[other] = Best(other);
            if (Evaluate(higher) >= Evaluate(lower))
            {
                lower[other] = higher[other] = before;
            }
        }

        return new MonotonicityViolation(raised, lower, higher);
    }

    private string Names(int[] places) => Joined(Array.ConvertAll(places, place => components[place].Name), ", ", MostNamed);

    private Rational[] SharedValues()
    {
        Rational[][] scales = [.. components.Select(component => component.Type.Values).Distinct()];
        return scales.Length > 0 && Array.TrueForAll(scales, values => values[0] == scales[0][0] && values[^1] == scales[0][^1])
            ? Array.FindAll(scales[0], value => Array.TrueForAll(scales, values => Array.BinarySearch(values, value) >= 0))
            : [];
    }
}
