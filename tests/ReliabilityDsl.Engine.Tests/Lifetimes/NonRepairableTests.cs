using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.Lifetimes;

public class NonRepairableTests
{
    // Component a causes the failure only if b survives both of its stages, which has the probability (1/2)².
    [Fact]
    public void BarlowProschan_RiseAfterRunIn_DoesNotCountAsRepair()
    {
        var time = Distribution.Exponential(1);
        var system = Exactly.System(
            [
                Component.LifeCycle("a", ("new", 1, time), ("run in", 2, time), ("failed", 0, null)),
                Component.Binary("b", time, null),
            ],
            x => Phi.Min(x[0], x[1]));
        var rows = Exactly.Rows(system, Measure.BarlowProschan);
        Assert.Equal([0.25, 0.75], rows.Select(row => Math.Round(row.Value, 8)));
    }

    // For exponential lives in series, both measures are in proportion to the failure rates.
    [Fact]
    public void LifetimeImportance_UnusedRepairableComponent_IsStillComputed()
    {
        var system = Exactly.System(
            [
                Component.Binary("a", Distribution.Exponential(1), null),
                Component.Binary("b", Distribution.Exponential(3), null),
                Component.LifeCycle(
                    "other", [.. Enumerable.Range(0, 3).Select(i => ($"{i}", (Rational)i, Distribution.Fixed(0.1)))]),
            ],
            x => Phi.Min(x[0], x[1]));
        var query = new AnalysisQuery([Measure.BarlowProschan, Measure.Natvig]);
        var simulated = Simulator.Run(
            StructureGraph.FromSystem(system),
            new ResolvedQuery(system, query, [0, 1]),
            new SimulationOptions { Runs = 4000 });
        double[] shares = [0.75, 0.25, 0, 0.75, 0.25, 0];
        Assert.Equal(shares, Exactly.Rows(system, query).Select(row => Math.Round(row.Value, 8)));
        Assert.All(shares.Zip(simulated.Results), pair =>
            Assert.Equal(pair.First, pair.Second.Value, 4 * pair.Second.StandardError!.Value));
    }
}
