using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>
/// Decides whether a system is monotone and coherent, and which relevance conditions its components meet. Each
/// <c>WhyNot…</c> method returns null if the property holds, and otherwise the reason for the user.
/// </summary>
internal sealed class CoherenceAnalysis(Component[] components, SystemMdd system, MemoryLease memory)
{
    private const int MaxComponentsInMessage = 6;
    private const int MaxReasonsInMessage = 3;

    // Each attempt to simplify a counterexample evaluates φ twice, so their number is limited.
    private const int MaxSimplificationAttempts = 500;

    public RelevanceAnalysis Relevance => field ??= RelevanceAnalysis.Create(components, system, memory);

    public bool IsMonotone => system.IsKnownMonotone || Relevance.Violation is null;

    /// <summary>The indices of the components on which φ does not depend.</summary>
    public int[] IrrelevantComponents => field ??= FindComponents(component => !Relevance.IsRelevant(component));

    /// <summary>
    /// The values that all components have, which are the j in φ(j, …, j). The array is empty unless all components
    /// have the same lowest value and the same highest value.
    /// </summary>
    public Rational[] CommonValues => field ??= FindCommonValues();

    private MonotonicityViolation SimplifiedViolation => field ??= Simplify(Relevance.Violation!);

    public string? WhyNotMonotone()
    {
        if (IsMonotone)
        {
            return null;
        }

        // In a large system, the message lists only the components that are below their best value.
        var (raised, lower, higher) = SimplifiedViolation;
        var used = FindComponents(component => system.IsInput[component]);
        var listed = used.Length <= MaxComponentsInMessage ? used : Array.FindAll(used, i => lower[i] < BestRank(i));
        var suffix = listed.Length < used.Length ? ", with all other components at their best" : "";
        return $"raising {components[raised].Name} lowers φ: {Describe(lower)}, but {Describe(higher)}{suffix}";

        string Describe(int[] ranks)
        {
            var arguments = listed.Select(i => $"{components[i].Name}={system.ValuesOf(i)[ranks[i]]}");
            return $"φ({string.Join(", ", arguments)}) = {system.Values[RankOfPhi(ranks)]}";
        }
    }

    public string? WhyNotCoherent()
    {
        if (!IsMonotone)
        {
            return "φ is not monotone";
        }

        if (IrrelevantComponents.Length > 0)
        {
            return $"φ does not depend on {ListNames(IrrelevantComponents)}";
        }

        return components.Length == 0 ? "φ is constant" : null;
    }

    /// <summary>Checks that φ(j, …, j) = j for each of the <see cref="CommonValues"/>.</summary>
    public string? WhyNotDiagonal()
    {
        foreach (var j in CommonValues)
        {
            memory.Budget.SpendSteps(components.Length);
            var ranks = Array.ConvertAll(components, component => Array.BinarySearch(component.Type.Values, j));
            var value = system.Values[RankOfPhi(ranks)];
            if (value != j)
            {
                return $"φ({j}, …, {j}) = {value}";
            }
        }

        return null;
    }

    /// <summary>Checks that φ is coherent, that φ(j, …, j) = j, and that every component meets the condition.</summary>
    public string? WhyNotInClass(RelevanceCondition condition)
    {
        var reason = WhyNotCoherent()
            ?? (CommonValues.Length == 0 ? "the components differ in their lowest or highest value" : WhyNotDiagonal());
        if (reason is not null)
        {
            return reason;
        }

        var failing = FindComponents(component => WhyNotRelevant(condition, component) is not null);
        return failing.Length == 0 ? null : $"{condition.Symbol()} fails for {ListNames(failing)}";
    }

    /// <summary>Checks a relevance condition. The reason names the values that make no difference.</summary>
    public string? WhyNotRelevant(RelevanceCondition condition, int component)
    {
        const string OnlyOneValue = "it has only one value";
        var values = components[component].Type.Values;
        var ranks = Enumerable.Range(1, values.Length - 1);
        return condition switch
        {
            RelevanceCondition.Nat => JoinReasons(
                from rank in ranks
                where !Relevance.CanReachOwnLevel(component, rank)
                select $"{values[rank]} never gives φ ≥ {values[rank]} where {values[rank - 1]} does not"),
            RelevanceCondition.Gri1 => RequireAll(ranks.Select(rank => (rank, rank - 1))),
            RelevanceCondition.Ep => RequireAll(ranks.Select(rank => (rank, 0))),
            RelevanceCondition.Gri2 => RequireAny(values.Length > 1 ? [(values.Length - 1, 0)] : [], OnlyOneValue),
            RelevanceCondition.Cm1 => RequireAny([.. PairsTwoApart()], "no two of its values are 2 apart"),

            // CM.2: if φ rises between any two values, it rises between two adjacent ones.
            _ => RequireAny([.. ranks.Select(rank => (rank, rank - 1))], OnlyOneValue),
        };

        bool CanRaise((int Upper, int Lower) pair) => Relevance.CanRaise(component, pair.Upper, pair.Lower);

        string? RequireAll(IEnumerable<(int Upper, int Lower)> pairs) => JoinReasons(
            from pair in pairs
            where !CanRaise(pair)
            select $"{values[pair.Upper]} never gives a higher φ than {values[pair.Lower]}");

        string? RequireAny((int Upper, int Lower)[] pairs, string reasonIfEmpty) =>
            Array.Exists(pairs, CanRaise) ? null : RequireAll(pairs) ?? reasonIfEmpty;

        IEnumerable<(int Upper, int Lower)> PairsTwoApart() =>
            from upper in ranks
            let lower = Array.BinarySearch(values, values[upper] - 2)
            where lower >= 0
            select (upper, lower);
    }

    private static string? JoinReasons(IEnumerable<string> reasons) =>
        JoinTruncated([.. reasons], "; ", MaxReasonsInMessage) is { Length: > 0 } text ? text : null;

    private static string JoinTruncated(string[] items, string separator, int maxItems) =>
        string.Join(separator, items.Take(maxItems))
        + (items.Length > maxItems ? $" and {items.Length - maxItems} more" : "");

    private string ListNames(int[] indices) =>
        JoinTruncated(Array.ConvertAll(indices, index => components[index].Name), ", ", MaxComponentsInMessage);

    private int[] FindComponents(Func<int, bool> predicate) =>
        [.. Enumerable.Range(0, components.Length).Where(predicate)];

    private int RankOfPhi(int[] componentRanks) =>
        system.Evaluate([.. componentRanks, .. new int[system.Modules.Length]]);

    private int BestRank(int component) => system.ValuesOf(component).Length - 1;

    // Sets each other component to its best value if the two vectors are then still a counterexample.
    private MonotonicityViolation Simplify(MonotonicityViolation violation)
    {
        var lower = violation.Lower[..];
        var higher = violation.Higher[..];
        var others = FindComponents(i => i != violation.Component && lower[i] < BestRank(i));
        foreach (var other in others.Take(MaxSimplificationAttempts))
        {
            var original = lower[other];
            lower[other] = higher[other] = BestRank(other);
            if (RankOfPhi(higher) >= RankOfPhi(lower))
            {
                lower[other] = higher[other] = original;
            }
        }

        return new MonotonicityViolation(violation.Component, lower, higher);
    }

    private Rational[] FindCommonValues()
    {
        Rational[][] valueSets = [.. components.Select(component => component.Type.Values).Distinct()];
        if (valueSets is not [var first, ..]
            || valueSets.Any(values => values[0] != first[0] || values[^1] != first[^1]))
        {
            return [];
        }

        return Array.FindAll(first, value => valueSets.All(values => Array.BinarySearch(values, value) >= 0));
    }
}
