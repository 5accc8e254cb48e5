using System.Numerics;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.StructuralAnalysis;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.StructuralAnalysis;

/// <summary>
/// Computes the structural measures directly from their definitions, by enumerating all state vectors. A state vector
/// <c>v</c> and a component <c>c</c> are identified by their indices.
/// </summary>
internal sealed class StructureOracle(MultistateSystem system)
{
    private readonly EnumerationOracle enumeration = new(system);
    private readonly ComponentType[] types = Array.ConvertAll(system.Components, component => component.Type);

    public MultistateSystem System { get; } = system;

    public IEnumerable<int> Vectors => Enumerable.Range(0, enumeration.VectorCount);

    /// <summary>Four values of φ from the lowest to the highest, a fraction, and a level above all values.</summary>
    public Rational[] SampleLevels
    {
        get
        {
            var values = enumeration.Values;
            var second = values[Math.Min(1, values.Length - 1)];
            return [values[0], second, values[values.Length / 2], values[^1], 0.75, 1e9];
        }
    }

    public bool IsMonotone =>
        !Components.Any(c => Increments(c).Any(pair => IsPossible(c, pair, (atUpper, atLower) => atUpper < atLower)));

    private IEnumerable<int> Components => Enumerable.Range(0, types.Length);

    /// <summary>Returns the rows that the engine computes, which are the subject of the tests.</summary>
    public static List<Result> EngineRows(MultistateSystem system, AnalysisQuery query)
    {
        using var quantities = CreateEngine(system, query, new ResourceBudget());
        return [.. query.Measures.SelectMany(quantities.ComputeRows)];
    }

    public static ExactStructureQuantities CreateEngine(
        MultistateSystem system, AnalysisQuery query, ResourceBudget budget, double[][][]? stateProbabilities = null)
    {
        var mdd = Exactly.Diagram(system);
        var resolved = new ResolvedQuery(system, query, mdd.Values);
        return new(mdd, resolved, budget) { StateProbabilities = stateProbabilities };
    }

    public static string Format(IEnumerable<(string Component, Rational Value)> vector) =>
        string.Join(' ', vector.Select(entry => $"{entry.Component}={entry.Value}"));

    public Rational Phi(int v) => enumeration.PhiOf(v);

    public Rational PhiAtRanks(int[] ranks) =>
        Phi(Components.Aggregate(0, (v, c) => WithValue(v, c, types[c].Values[ranks[c]])));

    public Rational ComponentValue(int v, int c) => types[c].States[enumeration.StateOf(v, c)].Value;

    /// <summary>Returns the minimal path vectors or the maximal cut vectors, as sorted text.</summary>
    public string[] PathOrCutVectors(Rational level, bool cuts)
    {
        Rational BaseValue(int c) => types[c].Values[cuts ? ^1 : 0];
        bool IsPathOrCut(int v) => Phi(v) >= level != cuts;
        bool CanMoveTowardsBase(int v, int c) => types[c].Values
            .Where(value => cuts ? value > ComponentValue(v, c) : value < ComponentValue(v, c))
            .Any(value => IsPathOrCut(WithValue(v, c, value)));

        return FormatSorted(
            Vectors.Where(v => IsPathOrCut(v) && !Components.Any(c => CanMoveTowardsBase(v, c))),
            (v, c) => ComponentValue(v, c) != BaseValue(c));
    }

    public string[] CriticalVectors(int c, Rational level) => FormatSorted(
        Vectors.Where(v => Works(v, c, types[c].Values[^1], level) > Works(v, c, types[c].Values[0], level)),
        (_, other) => other != c);

    public bool IsRelevant(int c) =>
        Increments(c).Any(pair => IsPossible(c, pair, (atUpper, atLower) => atUpper != atLower));

    /// <summary>Returns the true value of a row that is not a vector or a count of vectors.</summary>
    public Rational ExpectedValue(Result row)
    {
        var level = row.Level ?? 0;
        var name = row.Measure.Name;
        int[] members = [.. row.Component?.Split('&').Select(System.IndexOf) ?? []];
        switch (name)
        {
            case "structural":
                var values = types[members[0]].Values;
                return Mean(v => Works(v, members[0], values[^1], level) - Works(v, members[0], values[0], level));
            case "cm-structural" or "joint-structural":
                var upper = ValuesOfStates(members, row.State!);
                var lower = ValuesOfStates(members, row.Versus!);
                return Mean(v => members.Length == 1
                    ? Works(v, members[0], upper[0], level) * (1 - Works(v, members[0], lower[0], level))
                    : MixedDifference(v, members, i => [(upper[i], lower[i])], level));
            case "jsim":
                return Mean(v => MixedDifference(v, members, i => Increments(members[i]), level));
            case "signature":
                return Survival(row.Order!.Value - 1, level) - Survival(row.Order.Value, level);
            default:
                return HasProperty(name, members) ? 1 : 0;
        }
    }

    private bool HasProperty(string measure, int[] members) => measure switch
    {
        "monotone" => IsMonotone,
        "coherent" => IsMonotone && Components.All(IsRelevant),
        "diagonal" => IsDiagonal(),
        _ when members is [var c] => MeetsCondition(measure, c),
        _ => IsMonotone && Components.All(c => IsRelevant(c) && MeetsCondition(measure, c)) && IsDiagonal(),
    };

    // The measure is relevance-X or class-X.
    private bool MeetsCondition(string measure, int c)
    {
        var values = types[c].Values;
        bool CanRaise(Rational upper, Rational lower) =>
            IsPossible(c, (upper, lower), (atUpper, atLower) => atUpper > atLower);

        return measure.Split('-')[1] switch
        {
            "nat" => Increments(c).All(
                pair => IsPossible(c, pair, (atUpper, atLower) => atUpper >= pair.Upper && atLower < pair.Upper)),
            "gri1" => Increments(c).All(pair => CanRaise(pair.Upper, pair.Lower)),
            "ep" => values.Skip(1).All(value => CanRaise(value, values[0])),
            "gri2" => CanRaise(values[^1], values[0]),
            "cm1" => values.Any(value => values.Contains(value - 2) && CanRaise(value, value - 2)),
            _ => values.Any(upper => values.Any(lower => upper > lower && CanRaise(upper, lower))),
        };
    }

    private bool IsDiagonal() => types.DistinctBy(type => (type.Values[0], type.Values[^1])).Count() == 1
        && Vectors
            .Where(v => Components.All(c => ComponentValue(v, c) == ComponentValue(v, 0)))
            .All(v => Phi(v) == ComponentValue(v, 0));

    private int WithValue(int v, int c, Rational value) =>
        enumeration.With(v, c, Array.FindIndex(types[c].States, state => state.Value == value));

    // Returns 1 if φ reaches the level when component c has the given value, and otherwise 0.
    private int Works(int v, int c, Rational value, Rational level) => Phi(WithValue(v, c, value)) >= level ? 1 : 0;

    private Rational[] ValuesOfStates(int[] members, string stateNames) =>
        [.. members.Zip(stateNames.Split('&'), (c, name) => types[c].States.First(state => state.Name == name).Value)];

    private IEnumerable<(Rational Upper, Rational Lower)> Increments(int c) =>
        types[c].Values.Skip(1).Zip(types[c].Values);

    private bool IsPossible(int c, (Rational Upper, Rational Lower) pair, Func<Rational, Rational, bool> outcome) =>
        Vectors.Any(v => outcome(Phi(WithValue(v, c, pair.Upper)), Phi(WithValue(v, c, pair.Lower))));

    private Rational Mean(Func<int, int> function) =>
        new(new BigInteger(Vectors.Sum(function)), enumeration.VectorCount);

    // Takes the difference over the last member, and recurses on the others.
    private int MixedDifference(
        int v, int[] members, Func<int, IEnumerable<(Rational Upper, Rational Lower)>> pairsOfMember, Rational level) =>
        pairsOfMember(members.Length - 1).Sum(pair =>
        {
            var upper = WithValue(v, members[^1], pair.Upper);
            var lower = WithValue(v, members[^1], pair.Lower);
            if (members.Length == 1)
            {
                return Phi(upper) == level && Phi(lower) < level ? 1 : 0;
            }

            return MixedDifference(upper, members[..^1], pairsOfMember, level)
                - MixedDifference(lower, members[..^1], pairsOfMember, level);
        });

    // Returns the fraction of the sets of this many failed components for which φ still reaches the level.
    private Rational Survival(int failures, Rational level)
    {
        int CountFailed(int v) => Components.Count(c => ComponentValue(v, c) < types[c].Values[^1]);

        int[] sets = [.. Vectors.Where(v => CountFailed(v) == failures).Where(IsFirstWithItsValues)];
        return new Rational(sets.Count(v => Phi(v) >= level), sets.Length);
    }

    // Several states can have the same value. This selects one state vector for each vector of values.
    private bool IsFirstWithItsValues(int v) => Components.All(c => WithValue(v, c, ComponentValue(v, c)) == v);

    private string[] FormatSorted(IEnumerable<int> vectors, Func<int, int, bool> isListed)
    {
        string FormatVector(int v) => Format(
            from c in Components where isListed(v, c) select (System.Components[c].Name, ComponentValue(v, c)));

        return [.. vectors.Select(FormatVector).Distinct().Order(StringComparer.Ordinal)];
    }
}
