using System.Numerics;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.StructuralAnalysis;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.StructuralAnalysis;

/// <summary>The measures of structure straight from their definitions, over all state vectors.</summary>
internal sealed class StructureOracle(MultistateSystem system)
{
    private readonly EnumerationOracle all = new(system);
    private readonly ComponentType[] kinds = Array.ConvertAll(system.Components, component => component.Type);

    public MultistateSystem System { get; } = system;

    public IEnumerable<int> Vectors => Enumerable.Range(0, all.VectorCount);

    /// <summary>Up to three levels that φ has, one between, and one on either side of them all.</summary>
    public Rational[] SomeLevels =>
        [all.Values[0], all.Values[Math.Min(1, all.Values.Length - 1)], all.Values[all.Values.Length / 2], all.Values[^1], 0.75, 1e9];

    public bool IsMonotone => Places.All(c => Steps(c).All(step => !Some(c, step.Upper, step.Lower, (upper, lower) => upper < lower)));

    private IEnumerable<int> Places => Enumerable.Range(0, kinds.Length);

    public static List<Result> Rows(MultistateSystem system, AnalysisQuery question)
    {
        var diagram = Exactly.Diagram(system);
        using var view = new ExactStructureQuantities(diagram, new ResolvedQuery(system, question, diagram.Values), new ResourceBudget());
        return [.. question.Measures.SelectMany(view.ComputeRows)];
    }

    public static string Text(IEnumerable<(string Component, Rational Value)> vector) =>
        string.Join(' ', vector.Select(entry => $"{entry.Component}={entry.Value}"));

    public Rational Phi(int vector) => all.PhiOf(vector);

    public Rational PhiAt(int[] ranks) => Phi(Places.Aggregate(0, (vector, c) => With(vector, c, kinds[c].Values[ranks[c]])));

    public Rational ValueOf(int vector, int c) => kinds[c].States[all.StateOf(vector, c)].Value;

    /// <summary>The minimal path vectors or the maximal cut vectors, as text.</summary>
    public string[] Extremes(Rational level, bool cuts)
    {
        Rational Base(int c) => kinds[c].Values[cuts ? ^1 : 0];
        bool Holds(int v) => Phi(v) >= level != cuts;
        bool Yields(int v, int c) => kinds[c].Values.Any(x => (cuts ? x > ValueOf(v, c) : x < ValueOf(v, c)) && Holds(With(v, c, x)));
        return Texts(Vectors.Where(v => Holds(v) && !Places.Any(c => Yields(v, c))), (v, c) => ValueOf(v, c) != Base(c));
    }

    public string[] Critical(int c, Rational level) => Texts(
        Vectors.Where(v => Phi(With(v, c, kinds[c].Values[^1])) >= level && Phi(With(v, c, kinds[c].Values[0])) < level),
        (_, other) => other != c);

    public bool Holds(string measure, int c)
    {
        var values = kinds[c].Values;
        bool Raises(Rational upper, Rational lower) => Some(c, upper, lower, (first, second) => first > second);
        return measure[(measure.IndexOf('-', StringComparison.Ordinal) + 1)..] switch
        {
            "nat" => Steps(c).All(step => Some(c, step.Upper, step.Lower, (first, second) => first >= step.Upper && second < step.Upper)),
            "gri1" => Steps(c).All(step => Raises(step.Upper, step.Lower)),
            "ep" => values.Skip(1).All(value => Raises(value, values[0])),
            "gri2" => Raises(values[^1], values[0]),
            "cm1" => values.Any(value => values.Contains(value - 2) && Raises(value, value - 2)),
            _ => values.Any(upper => values.Any(lower => upper > lower && Raises(upper, lower))),
        };
    }

    public bool Matters(int c) => Steps(c).Any(step => Some(c, step.Upper, step.Lower, (first, second) => first != second));

    /// <summary>The true value of a row that is not a vector or a count of them.</summary>
    public Rational ValueOf(Result row)
    {
        var (m, name) = (row.Level ?? 0, row.Measure.Name);
        int[] members = [.. row.Component?.Split('&').Select(System.IndexOf) ?? []];
        Rational[] Values(string? states) =>
            [.. states!.Split('&').Select((state, i) => Array.Find(kinds[members[i]].States, known => known.Name == state)!.Value)];
        int Up(int v, Rational value) => Phi(With(v, members[0], value)) >= m ? 1 : 0;
        static Rational Truth(bool holds) => holds ? 1 : 0;

        switch (name)
        {
            case "structural":
                return Share(v => Up(v, kinds[members[0]].Values[^1]) - Up(v, kinds[members[0]].Values[0]));
            case "cm-structural" or "joint-structural":
                var (upper, lower) = (Values(row.State), Values(row.Versus));
                return Share(v => members.Length == 1
                    ? Up(v, upper[0]) * (1 - Up(v, lower[0]))
                    : Mixed(v, members, members.Length - 1, i => [(upper[i], lower[i])], m));
            case "jsim":
                return Share(v => Mixed(v, members, members.Length - 1, i => Steps(members[i]), m));
            case "signature":
                return Survival(row.Order!.Value - 1, m) - Survival(row.Order.Value, m);
            case "monotone":
                return Truth(IsMonotone);
            case "coherent":
                return Truth(IsMonotone && Places.All(Matters));
            case "diagonal":
                return Truth(IsDiagonal());
            default:
                return Truth(members.Length == 1
                    ? Holds(name, members[0])
                    : IsMonotone && Places.All(c => Matters(c) && Holds(name, c)) && IsDiagonal());
        }
    }

    private bool IsDiagonal() => kinds.DistinctBy(kind => (kind.Values[0], kind.Values[^1])).Count() == 1
        && Vectors.All(v => Places.Any(c => ValueOf(v, c) != ValueOf(v, 0)) || Phi(v) == ValueOf(v, 0));

    private int With(int vector, int c, Rational value) =>
        all.With(vector, c, Array.FindIndex(kinds[c].States, state => state.Value == value));

    private IEnumerable<(Rational Upper, Rational Lower)> Steps(int c) => kinds[c].Values.Skip(1).Zip(kinds[c].Values);

    private bool Some(int c, Rational upper, Rational lower, Func<Rational, Rational, bool> outcome) =>
        Vectors.Any(v => outcome(Phi(With(v, c, upper)), Phi(With(v, c, lower))));

    private Rational Share(Func<int, int> count) => new(new BigInteger(Vectors.Sum(count)), all.VectorCount);

    private int Mixed(int v, int[] members, int i, Func<int, IEnumerable<(Rational Upper, Rational Lower)>> pairsOf, Rational m) =>
        pairsOf(i).Sum(pair => (With(v, members[i], pair.Upper), With(v, members[i], pair.Lower)) is var (upper, lower) && i == 0
            ? Phi(upper) == m && Phi(lower) < m ? 1 : 0
            : Mixed(upper, members, i - 1, pairsOf, m) - Mixed(lower, members, i - 1, pairsOf, m));

    // The share of the sets of this many failed components that leave φ at the level.
    private Rational Survival(int failed, Rational level)
    {
        int[] sets = [.. Vectors.Where(v => Places.Count(c => ValueOf(v, c) < kinds[c].Values[^1]) == failed).Where(IsFirstOfItsValues)];
        return new Rational(sets.Count(v => Phi(v) >= level), sets.Length);
    }

    private bool IsFirstOfItsValues(int v) => Places.All(c => With(v, c, ValueOf(v, c)) == v);

    private string[] Texts(IEnumerable<int> vectors, Func<int, int, bool> shows) =>
    [
        .. vectors.Select(v => Text(Places.Where(c => shows(v, c)).Select(c => (System.Components[c].Name, ValueOf(v, c)))))
            .Distinct().Order(StringComparer.Ordinal),
    ];
}
