using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation.Estimation;
using ReliabilityDsl.Engine.Simulation.Evaluation;
using ReliabilityDsl.Engine.Simulation.Experiments;
using ReliabilityDsl.Engine.Simulation.Experiments.TimeAverages;
using ReliabilityDsl.Engine.Simulation.Paths;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;
using static ReliabilityDsl.Engine.Tests.Simulation.Simulated;

namespace ReliabilityDsl.Engine.Tests.Simulation;

// Shards store the totals. If one of the first two tests must change, the shards of earlier releases need a migration.
public class TotalsTests
{
    [Fact]
    public void The_totals_of_a_moment_keep_their_order_and_meaning()
    {
        var system = Exactly.System(Parts(Wearing(Rate(3), Rate(7)), Cycle(Rate(2), Rate(5))), x => x[0] * x[1] / 2);
        var (circuit, scope) = Prepare(system, new AnalysisQuery(AtMoments) { When = TimeSpecification.AtTimes(0) });
        var layout = new TimePointTotalsLayout(scope, new CompiledGateGraph(circuit));
        var runner = new TransientExperiment(layout, AtMoments, new ProcessTable(system.Components, layout.Follows), default).CreateRunner();
        double[][] parts =
        [
            [1], [0, 0, 0, 0, 0, 1, 0],
            [1, 0, 0, 0, 0, 0], [-1, -1, 0, -1, 0, 0], [-1, -0.5, 0], [1, 0.5, 1, 1], [0, 0, 0, 1, 0, 0, 1, 1, 0], [0, 3, 0, 0],
            [1, 0, 0, 0], [-1, -1, 0, 0], [-1, 0], [1, 1, 1, 1], [0, 0, 1, 0], [2, 2, 0, 0],
            [0.5, 1, 0.5],
        ];
        Assert.Equal(parts.SelectMany(part => part), TotalsOf(runner, layout.TotalCount, 0));
    }

    [Fact]
    public void So_do_those_of_a_lifetime()
    {
        var system = Exactly.System(Parts(Wearing(Distribution.Fixed(1)), Wearing(Distribution.Fixed(3))), x => x[0] + x[1]);
        Measure[] measures = [Measure.Reliability, Measure.Mttf, Measure.BarlowProschan, Measure.Natvig];
        var (circuit, scope) = Prepare(system, new AnalysisQuery(measures) { When = TimeSpecification.AtTimes(2, 2.5) });
        var layout = new LifetimeTotalsLayout(scope, new CompiledGateGraph(circuit), measures);
        double[][] parts = [[1], [3, 0, 0, 0, 0], [1, 0, 0, 0, 0], [1, 1, 0, 0], [0, 1, 1, 0], [0, 0, 0, 0]];
        Assert.Equal(
            parts.SelectMany(part => part),
            TotalsOf(new LifetimeRunner(layout, new ProcessTable(system.Components, _ => true), cap: 1000), layout.TotalCount, 0));
    }

    [Fact]
    public void A_run_gives_the_same_bits_whatever_its_runner_did_before()
    {
        RunnersForget(Plant);
        Seeded.ForAll(Seeded.OneOf(RandomModel.Any, RandomModel.Flows), 30, random => RunnersForget(random.Model.System));
    }

    [Fact]
    public void Following_each_event_gives_the_totals_of_the_table() =>
        Seeded.ForAll(Seeded.OneOf(RandomModel.Any, RandomModel.Flows, RandomModel.BinaryWithNegations), 50, random =>
            BothRunnersAgree(random.Model.System));

    [Fact]
    public void So_it_does_with_a_process_among_life_cycles() => BothRunnersAgree(Plant);

    private static void BothRunnersAgree(MultistateSystem system)
    {
        var ((layout, chains), window) = (PrepareAverages(system), new ObservationWindow(3, 100));
        Assert.Equal(
            TotalsOf(new JointStateTableRunner(layout, chains, window), layout.TotalCount, 0, 1),
            TotalsOf(new EventDrivenRunner(layout, chains, window), layout.TotalCount, 0, 1),
            (a, b) => Math.Abs(a - b) < 1e-9 * (1 + Math.Abs(a)));
    }

    private static void RunnersForget(MultistateSystem system)
    {
        var (layout, chains) = PrepareAverages(system);
        Func<ReplicationRunner>[] ways =
        [
            () => new JointStateTableRunner(layout, chains, new ObservationWindow(3, 40)),
            () => new EventDrivenRunner(layout, chains, new ObservationWindow(3, 40)),
            () => new SystematicSamplingRunner(layout, chains, new ObservationWindow(3, 40), 2),
        ];
        foreach (var way in ways)
        {
            var used = way();
            TotalsOf(used, layout.TotalCount, 0);
            Assert.Equal(TotalsOf(way(), layout.TotalCount, 1), TotalsOf(used, layout.TotalCount, 1));
        }
    }

    private static (TimePointTotalsLayout Layout, ProcessTable Chains) PrepareAverages(MultistateSystem system)
    {
        var (circuit, scope) = Prepare(system, new AnalysisQuery([.. AtMoments.Except([Measure.Joint])]));
        return (new TimePointTotalsLayout(scope, new CompiledGateGraph(circuit)), new ProcessTable(system.Components, _ => true));
    }

    private static double[] TotalsOf(ReplicationRunner runner, int width, params long[] runs)
    {
        var totals = new double[width];
        Array.ForEach(runs, run => runner.Run(new RandomStream(1, run), default));
        runner.Collect(totals);
        return totals;
    }
}
