using FsCheck.Fluent;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.Exact;

/// <summary>
/// Tests a sum of different capacities against several demands. One transition can cross any number of the demands.
/// </summary>
public class DemandTests
{
    private static readonly Measure[] Changes = [Measure.NBirnbaum, Measure.PBirnbaum, Measure.Cm];

    [Fact]
    public void ChangeProbability_SeveralDemands_AgreesWithEnumeration() =>
        Seeded.ForAll(Gen.Choose(1, 12).ArrayOf(7), 60, n =>
    {
        var components = CreateComponents(n[..4]);
        var low = n[4];
        var middle = n[4] + n[5];
        var high = n[4] + n[5] + n[6];
        var system = Exactly.System(components, x =>
            (x[0] + 2 * x[1] + Phi.Min(x[2], x[3]) >= low ? 1 : 0)
            + (Rational)(x[0] + 2 * x[1] + Phi.Min(x[2], x[3]) >= middle ? 5 : 0)
            + (x[0] + 2 * x[1] + Phi.Min(x[2], x[3]) > high ? 0.5 : 0));
        var oracle = new EnumerationOracle(system);
        Assert.All(Exactly.Rows(system, Changes), row => Assert.Equal(oracle.ValueOf(row), row.Value, 1e-14));
    });

    [Fact]
    public void ChangeProbability_ManyComponents_NeedsOnlyFewPasses()
    {
        var components = CreateComponents([.. Enumerable.Range(0, 40).Select(i => 20 + i * 37 % 181)]);
        var system = Exactly.System(components, x =>
            Phi.Sum(x.Of(components)) >= 3000 ? 2 : Phi.Sum(x.Of(components)) >= 2950 ? 1 : 0);
        var mdd = Exactly.Diagram(system);
        var budget = new ResourceBudget { MaxSteps = 8 * mdd.EdgeCount };
        var rows = ExactAnalysis.Run(
            mdd, new ResolvedQuery(system, new AnalysisQuery([Measure.NBirnbaum]), mdd.Values), budget);
        Assert.All(rows, row => Assert.InRange(row.Value, 1e-6, 1));
    }

    private static Component[] CreateComponents(int[] capacities) =>
    [
        .. capacities.Select((capacity, i) => Component.LifeCycle(
            $"u{i}",
            ("full", capacity, Distribution.Exponential(5 + i % 3)),
            ("half", capacity / 2, Distribution.Exponential(2)),
            ("down", 0, Distribution.Exponential(1)))),
    ];
}
