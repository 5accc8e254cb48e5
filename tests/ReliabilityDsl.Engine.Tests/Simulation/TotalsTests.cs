using System.Linq.Expressions;
using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.FirstFailure;
using ReliabilityDsl.Engine.Simulation.SamplePaths;
using ReliabilityDsl.Engine.Simulation.SteadyState;
using ReliabilityDsl.Engine.Simulation.Transient;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Engine.Tests.Simulation.Simulated;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;

namespace ReliabilityDsl.Engine.Tests.Simulation;

/// <summary>
/// Tests the totals that the runners record. Shards store these totals, so if a test of the shard format must change,
/// the shards of earlier releases need a migration.
/// </summary>
public class TotalsTests
{
    // The totals of these two kinds follow all others, and those of the losses depend on random orders.
    private static readonly Measure[] BasicMeasures = Array.FindAll(
        TimePointMeasures,
        measure => measure.RequiredQuantities is not (RequiredQuantities.Shortfall or RequiredQuantities.Losses));

    [Fact]
    public void TimePointTotals_AllMeasures_MatchShardFormat()
    {
        var components = Parts(Wearing(Rate(3), Rate(7)), Cycle(Rate(2), Rate(5)));
        var system = Exactly.System(components, x => x[0] * x[1] / 2);
        var (structure, query) = Prepare(system, QueryAt([0], BasicMeasures));
        var layout = new TimePointTotalsLayout(query, new CompiledGateGraph(structure));
        var table = new ProcessTable(system.Components, layout.DependsOn);
        var runner = new TransientExperiment(layout, BasicMeasures, table, default).CreateRunner();
        double[][] expected =
        [
            [1], [0, 0, 0, 0, 0, 1, 0],
            [1, 0, 0, 0, 0, 0], [-1, -1, 0, -1, 0, 0], [-1, -0.5, 0], [1, 0.5, 1, 1],
            [0, 0, 0, 1, 0, 0, 1, 1, 0], [0, 3, 0, 0],
            [1, 0, 0, 0], [-1, -1, 0, 0], [-1, 0], [1, 1, 1, 1], [0, 0, 1, 0], [2, 2, 0, 0],
            [0.5, 1, 0.5],
        ];
        Assert.Equal(expected.SelectMany(part => part), TotalsOf(runner, layout.TotalCount, 0));
    }

    [Fact]
    public void LifetimeTotals_AllMeasures_MatchShardFormat()
    {
        var components = Parts(Wearing(Distribution.Fixed(1)), Wearing(Distribution.Fixed(3)));
        var system = Exactly.System(components, x => x[0] + x[1]);
        Measure[] measures = [Measure.Reliability, Measure.Mttf, Measure.BarlowProschan, Measure.Natvig];
        var (structure, query) = Prepare(system, QueryAt([2, 2.5], measures));
        var layout = new LifetimeTotalsLayout(query, new CompiledGateGraph(structure), measures);
        var runner = new LifetimeRunner(layout, new ProcessTable(system.Components, _ => true), eventLimit: 1000);
        double[][] expected = [[1], [3, 0, 0, 0, 0], [1, 0, 0, 0, 0], [1, 1, 0, 0], [0, 1, 1, 0], [0, 0, 0, 0]];
        Assert.Equal(expected.SelectMany(part => part), TotalsOf(runner, layout.TotalCount, 0));
    }

    [Fact]
    public void SteadyStateRunners_AfterOtherReplications_GiveIdenticalTotals()
    {
        AssertIndependentOfEarlierReplications(Plant);
        Seeded.ForAll(Seeded.OneOf(RandomModel.Any, RandomModel.Flows), 30, random =>
            AssertIndependentOfEarlierReplications(random.Model.System));
    }

    [Fact]
    public void EventDrivenRunner_RandomSystem_MatchesJointStateTable() =>
        Seeded.ForAll(Seeded.OneOf(RandomModel.Any, RandomModel.Flows, RandomModel.BinaryWithNegations), 50, random =>
            AssertRunnersAgree(random.Model.System));

    [Fact]
    public void EventDrivenRunner_ProcessAmongLifeCycles_MatchesJointStateTable() => AssertRunnersAgree(Plant);

    // With fixed times, only the start takes random numbers. So the paths are the same in any order of simulation.
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void EventDrivenRunner_RedundantModules_MatchesJointStateTable(bool withImportance)
    {
        var random = new System.Random(3);
        Distribution Time(int mean) => Distribution.Fixed(mean * (0.5 + random.NextDouble()));
        var parts = Parts([.. Enumerable.Range(0, 9).Select(_ => Cycle(Time(7), Time(2), Time(1)))]);
        var bridge = new ConnectivityNetwork([Link.TwoWay("a", "b"), Link.TwoWay("b", "c"), Link.TwoWay("c", "a")]);
        Expression<Func<StateVector, Rational>>[] structures =
        [
            x => Phi.Min(Phi.Max(x[0], x[4], x[8]), Phi.Max(x[1], x[3], x[5]), x[2] + x[6], x[7]),
            x => Phi.AtLeast(3, x[0], x[1], x[2], x[3], x[4], x[5], x[6]) * x[7] - x[8],
            x => Phi.Min(5, x[0] + 2 * x[1] + 2 * x[2] + x[3]) + Phi.Connected(bridge, x[4], x[5], x[6]) / (x[7] + 1),
            x => Phi.Max(Phi.Min(x[0], x[1]), Phi.Min(x[1], x[2]), x[3]) + Phi.Max(x[4], x[5], x[6]) * x[6],
            x => Phi.Sum(x.Of(parts)) >= 12 ? 1 : 0,
        ];
        foreach (var structure in structures)
        {
            var (layout, table) = PrepareTimeAverages(
                Exactly.System(parts, structure), withImportance ? null : [Measure.Availability, Measure.Mean]);
            var modules = RedundantModuleFinder.Find(layout, table);
            Assert.NotEmpty(modules);
            AssertRunnersAgree(layout, table, modules, length: 400);
        }
    }

    private static void AssertRunnersAgree(MultistateSystem system)
    {
        var (layout, table) = PrepareTimeAverages(system);
        AssertRunnersAgree(layout, table, modules: [], length: 100);
    }

    private static void AssertRunnersAgree(
        TimePointTotalsLayout layout, ProcessTable table, RedundantModule[] modules, double length)
    {
        var window = new ObservationWindow(3, length);
        Assert.Equal(
            TotalsOf(new JointStateTableRunner(layout, table, window), layout.TotalCount, 0, 1),
            TotalsOf(new EventDrivenRunner(layout, table, window, modules), layout.TotalCount, 0, 1),
            (a, b) => Math.Abs(a - b) < 1e-9 * (1 + Math.Abs(a)));
    }

    private static void AssertIndependentOfEarlierReplications(MultistateSystem system)
    {
        var (layout, table) = PrepareTimeAverages(system);
        var window = new ObservationWindow(3, 40);
        Func<ReplicationRunner>[] factories =
        [
            () => new JointStateTableRunner(layout, table, window),
            () => new EventDrivenRunner(layout, table, window, RedundantModuleFinder.Find(layout, table)),
            () => new SystematicSamplingRunner(layout, table, window, interval: 2),
        ];
        foreach (var createRunner in factories)
        {
            var used = createRunner();
            TotalsOf(used, layout.TotalCount, 0);
            Assert.Equal(TotalsOf(createRunner(), layout.TotalCount, 1), TotalsOf(used, layout.TotalCount, 1));
        }
    }

    private static (TimePointTotalsLayout Layout, ProcessTable Table) PrepareTimeAverages(
        MultistateSystem system, Measure[]? measures = null)
    {
        measures ??= [.. BasicMeasures.Except([Measure.Joint])];
        var (structure, query) = Prepare(system, new AnalysisQuery(measures));
        var layout = new TimePointTotalsLayout(query, new CompiledGateGraph(structure));
        return (layout, new ProcessTable(system.Components, _ => true));
    }

    private static double[] TotalsOf(ReplicationRunner runner, int totalCount, params long[] replications)
    {
        var totals = new double[totalCount];
        Array.ForEach(replications, replication => runner.Run(new RandomStream(1, replication), default));
        runner.Collect(totals);
        return totals;
    }
}
