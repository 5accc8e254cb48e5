using System.Linq.Expressions;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.StructuralAnalysis;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.StructuralAnalysis;

public class StructureExampleTests
{
    [Fact]
    public void Half_of_a_hundred_is_counted_without_being_listed()
    {
        var parts = Binary(100);
        var system = Exactly.System(parts, x => Phi.AtLeast(50, x.Of(parts)));
        var rows = StructureOracle.Rows(system, new AnalysisQuery([Measure.PathVector, Measure.Signature]) { MaxVectors = 2 });

        Assert.Equal("100891344545564193334812497256", rows[0].Exact!.Value.Numerator.ToString(null, null));
        Assert.Equal("the list is cut short at the 2 smallest", rows[0].Note);
        Assert.Equal([50, 50], rows.Where(row => row.Measure == Measure.PathVector).Select(row => row.Vector!.Count));
        Assert.Equal(51, Assert.Single(rows, row => row.Measure == Measure.Signature && row.Value != 0).Order);
    }

    [Fact]
    public void Relevance_is_found_where_its_chance_underflows()
    {
        var parts = Binary(3000);
        var rows = Rows(Exactly.System(parts, x => Phi.Min(x.Of(parts))), Measure.RelevanceNat, Measure.Coherent, Measure.ClassNat);
        Assert.Equal(Enumerable.Repeat(1.0, 3002), rows.Select(row => row.Value));
    }

    [Fact]
    public void A_share_that_underflows_is_zero_and_not_a_remnant()
    {
        // The chance falls by less than half at each link, which the least double would not.
        var parts = Binary(12_000);
        var links = Enumerable.Range(0, parts.Length - 2).Select(first => parts[first..(first + 3)]);
        var x = Expression.Parameter(typeof(StateVector));
        Expression Call(string function, IEnumerable<Expression> values) =>
            Expression.Call(typeof(Phi), function, null, Expression.NewArrayInit(typeof(Rational), values));
        var chain = Call(nameof(Phi.Min), links.Select(link =>
            Call(nameof(Phi.Max), link.Select(part => Expression.Call(x, "get_Item", null, Expression.Constant(part))))));

        var system = Exactly.System(parts, Expression.Lambda<Func<StateVector, Rational>>(chain, x));
        Assert.All(Rows(system, Measure.Structural), row => Assert.Equal(0, row.Value));
    }

    [Fact]
    public void A_monotone_system_may_hold_a_module_that_is_not()
    {
        // The parity of c0 + 2 c1 is c0.
        var system = Exactly.System(Binary(3), x => Phi.Min(Phi.Mod(x[0] + 2 * x[1], 2), x[2]));
        var rows = Rows(system, Measure.Monotone, Measure.Coherent, Measure.PathVector);

        Assert.False(Exactly.Diagram(system).IsKnownMonotone);
        Assert.Equal((1, "φ does not depend on c1"), (rows[0].Value, rows[1].Note));
        Assert.Equal("c0=1 c2=1", StructureOracle.Text(rows[^1].Vector!));
    }

    [Fact]
    public void Modules_that_fall_are_turned_over()
    {
        var system = Exactly.System(Binary(4), x => 1 - Phi.Max(Phi.Min(1 - x[0], 1 - x[1]), Phi.Min(1 - x[2], 1 - x[3])));
        Assert.Equal(["c0=0 c1=0", "c2=0 c3=0"], Rows(system, Measure.CutVector)[1..].Select(row => StructureOracle.Text(row.Vector!)));
    }

    [Fact]
    public void A_no_to_monotony_shows_two_vectors_and_bars_path_vectors()
    {
        var system = Exactly.System(Binary(2), x => Phi.Min(x[0], 1 - x[1]));
        const string Reason = "raising c1 lowers φ: φ(c0=1, c1=0) = 1, but φ(c0=1, c1=1) = 0";

        Assert.Equal(Reason, Rows(system, Measure.Monotone)[0].Note);
        Assert.Equal("it needs a monotone system, and " + Reason, Objection(system, Measure.PathVector));
    }

    [Fact]
    public void A_failed_condition_names_the_value_that_never_matters()
    {
        var system = Exactly.System([ThreeStates("a"), ThreeStates("b")], x => Phi.Min(x[0], 2 * Phi.Floor(x[1] / 2)));
        var notes = Rows(system, Measure.RelevanceNat, Measure.RelevanceGri1, Measure.RelevanceEp, Measure.RelevanceGri2)
            .Where(row => row.Component == "b").Select(row => row.Note);

        const string NeverHigher = "1 never gives a higher φ than 0";
        Assert.Equal(["1 never gives φ ≥ 1 where 0 does not", NeverHigher, NeverHigher, null], notes);
        Assert.Equal("φ(1, …, 1) = 0", Rows(system, Measure.Diagonal)[0].Note);
        Assert.Equal("it needs binary components, and a has 3 values", Objection(system, Measure.Signature));
    }

    [Fact]
    public void Counting_stops_at_the_budget()
    {
        var parts = Binary(100);
        var system = Exactly.System(parts, x => Phi.AtLeast(50, x.Of(parts)));
        var diagram = Exactly.Diagram(system);
        using var view = new ExactStructureQuantities(diagram, new ResolvedQuery(system, new AnalysisQuery([]), diagram.Values), new ResourceBudget { MaxSteps = 1000 });
        Assert.Throws<LimitException>(() => view.ComputeRows(Measure.CutCount));
    }

    private static Component[] Binary(int count) => [.. Enumerable.Range(0, count).Select(i => Component.Binary($"c{i}", 0.9))];

    private static Component ThreeStates(string name) => Component.WithProbabilities(name, ("2", 2, 0.5), ("1", 1, 0.25), ("0", 0, 0.25));

    private static List<Result> Rows(MultistateSystem system, params Measure[] measures) =>
        StructureOracle.Rows(system, new AnalysisQuery(measures));

    private static string? Objection(MultistateSystem system, Measure measure)
    {
        var diagram = Exactly.Diagram(system);
        using var view = new ExactStructureQuantities(diagram, new ResolvedQuery(system, new AnalysisQuery([measure]), diagram.Values), new ResourceBudget());
        return view.NotApplicableReason(measure);
    }
}
