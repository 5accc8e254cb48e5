using FsCheck.Fluent;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.Exact;

/// <summary>A sum of unlike capacities against several demands, where one step of a unit may pass any number of them.</summary>
public class DemandTests
{
    private static readonly Measure[] Changes = [Measure.NBirnbaum, Measure.PBirnbaum, Measure.Cm];

    [Fact]
    public void The_chance_of_a_change_agrees_with_enumeration() => Seeded.ForAll(Gen.Choose(1, 12).ArrayOf(7), 60, n =>
    {
        var units = Units(n[..4]);
        var (low, middle, high) = (n[4], n[4] + n[5], n[4] + n[5] + n[6]);
        var system = Exactly.System(units, x =>
            (x[0] + 2 * x[1] + Phi.Min(x[2], x[3]) >= low ? 1 : 0)
            + (Rational)(x[0] + 2 * x[1] + Phi.Min(x[2], x[3]) >= middle ? 5 : 0)
            + (x[0] + 2 * x[1] + Phi.Min(x[2], x[3]) > high ? 0.5 : 0));
        var oracle = new EnumerationOracle(system);
        Assert.All(Exactly.Rows(system, Changes), row => Assert.Equal(oracle.ValueOf(row), row.Value, 1e-14));
    });

    [Fact]
    public void Many_units_need_no_more_work_than_a_few_passes()
    {
        var units = Units([.. Enumerable.Range(0, 40).Select(i => 20 + i * 37 % 181)]);
        var system = Exactly.System(units, x => Phi.Sum(x.Of(units)) >= 3000 ? 2 : Phi.Sum(x.Of(units)) >= 2950 ? 1 : 0);
        var diagram = Exactly.Diagram(system);
        var budget = new ResourceBudget { MaxSteps = 8 * diagram.EdgeCount };
        var rows = ExactAnalysis.Run(diagram, new ResolvedQuery(system, new AnalysisQuery([Measure.NBirnbaum]), diagram.Values), budget);
        Assert.All(rows, row => Assert.InRange(row.Value, 1e-6, 1));
    }

    private static Component[] Units(int[] capacities) =>
    [
        .. capacities.Select((capacity, i) => Component.LifeCycle(
            $"u{i}",
            ("full", capacity, Distribution.Exponential(5 + i % 3)),
            ("half", capacity / 2, Distribution.Exponential(2)),
            ("down", 0, Distribution.Exponential(1)))),
    ];
}
