using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.Lifetimes;

public class NoRepairTests
{
    // b outlives a's two stages with chance (1/2)², and only then does a cause the failure.
    [Fact]
    public void Running_in_is_no_repair()
    {
        var stay = Distribution.Exponential(1);
        var system = Exactly.System(
            [Component.LifeCycle("a", ("new", 1, stay), ("run in", 2, stay), ("failed", 0, null)), Component.Binary("b", stay, null)],
            x => Phi.Min(x[0], x[1]));
        Assert.Equal([0.25, 0.75], Exactly.Rows(system, Measure.BarlowProschan).Select(row => Math.Round(row.Value, 8)));
    }

    // In series, exponential lives share both measures in the ratio of their rates.
    [Fact]
    public void A_repaired_component_of_another_system_does_not_hide_the_lifetime_shares()
    {
        var system = Exactly.System(
            [
                Component.Binary("a", Distribution.Exponential(1), null),
                Component.Binary("b", Distribution.Exponential(3), null),
                Component.LifeCycle("other", [.. Enumerable.Range(0, 3).Select(i => ($"{i}", (Rational)i, Distribution.Fixed(0.1)))]),
            ],
            x => Phi.Min(x[0], x[1]));
        var question = new AnalysisQuery([Measure.BarlowProschan, Measure.Natvig]);
        var simulated =
            Simulator.Run(StructureGraph.FromSystem(system), new ResolvedQuery(system, question, [0, 1]), new SimulationOptions { Runs = 4000 });
        double[] shares = [0.75, 0.25, 0, 0.75, 0.25, 0];
        Assert.Equal(shares, Exactly.Rows(system, question).Select(row => Math.Round(row.Value, 8)));
        Assert.All(shares.Zip(simulated.Results), pair =>
            Assert.Equal(pair.First, pair.Second.Value, 4 * pair.Second.StandardError!.Value));
    }
}
