using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Engine.Simulation.Evaluation;
using ReliabilityDsl.Engine.Simulation.Experiments;
using ReliabilityDsl.Engine.Simulation.Paths;

namespace ReliabilityDsl.Engine.Tests.Simulation;

public class ShardTests
{
    [Theory]
    [InlineData(5, 1e3, 9)]
    [InlineData(1000, 1e3, 3)]
    [InlineData(1000, 2e6, 7)]
    [InlineData(30_011, 2e6, 2)]
    [InlineData(30_011, 2e6, 100)]
    [InlineData(30_011, 1e7, 500)]
    public void Shards_add_up_to_the_very_sums_of_a_single_run(long runs, double steps, int count)
    {
        var experiment = Draws.Costing(steps);
        var single = ExperimentOutcome.Run(experiment, new SimulationOptions { Runs = runs, Threads = 1 }).Totals;
        ShardContribution[] shards =
        [
            .. Enumerable.Range(1, count).Reverse().AsParallel().Select(number =>
                ExperimentOutcome.RunShard(
                    experiment, new SimulationOptions { Runs = runs, Threads = count > 100 ? 1 : 3 }, new Shard(number, count))),
        ];
        var sizes = Array.ConvertAll(shards, shard => shard.Totals.Sum(tally => tally.Replications));
        Assert.InRange(sizes.Max(), 1, 1.1 * runs / count + 16);

        var joined = ExperimentOutcome.MergeShards(experiment, shards)!.Totals;
        Assert.Equal((runs, runs), (joined.Replications, joined.Events));
        Assert.Equal(single.Sums, joined.Sums);
    }

    [Fact]
    public void As_many_shards_as_long_runs_take_one_each() => Assert.All(Enumerable.Range(1, 100), number => Assert.Equal(
        1, ExperimentOutcome.RunShard(Draws.Costing(1e9), new SimulationOptions { Runs = 100 }, new Shard(number, 100)).Totals.Single().Replications));

    [Theory]
    [InlineData(12, 1, 3, "0 3 6 9")]
    [InlineData(15, 3, 2, "0 1 2 6 7 8 12 13")]
    [InlineData(10, 10, 3, "0 1 2 3")]
    [InlineData(2, 1, 5, "0")]
    public void Batches_are_dealt_in_turn_and_the_rest_is_cut_evenly(int length, int batch, int count, string first)
    {
        int[] work = [.. Enumerable.Range(0, length)];
        int[][] hands = [.. Enumerable.Range(1, count).Select(number => new Shard(number, count).RoundRobinPartOf(work, batch))];
        Assert.Equal(first, string.Join(' ', hands[0]));
        Assert.Equal(work, hands.SelectMany(hand => hand).Order());
        Assert.InRange(hands.Max(hand => hand.Length) - hands.Min(hand => hand.Length), 0, 1);
    }

    [Fact]
    public void The_limit_of_work_holds_for_each_shard()
    {
        var (experiment, settings) = (Draws.Costing(1e12), new SimulationOptions { Runs = 64 });
        Assert.Throws<LimitException>(() => ExperimentOutcome.Run(experiment, settings));
        Assert.Equal(8, ExperimentOutcome.RunShard(experiment, settings, new Shard(1, 8)).Totals.Length);
    }

    /// <summary>Runs that claim to be costly, and whose sum is rounded differently in any other order.</summary>
    private sealed class Draws(ResolvedQuery scope, CompiledGateGraph circuit, double steps) : Experiment(scope, circuit, [])
    {
        public override int TotalCount => 1;

        public override double StepsPerReplication => steps;

        public static Draws Costing(double steps)
        {
            var (circuit, scope) = Simulated.Prepare(Simulated.Plant, new AnalysisQuery([]));
            return new Draws(scope, new CompiledGateGraph(circuit), steps);
        }

        public override ReplicationRunner CreateRunner() => new Drawer();

        public override List<Result> Estimate(double[][] sums) => [];

        private sealed class Drawer : ReplicationRunner
        {
            private double sum;

            public override void Run(RandomStream random, CancellationToken cancellation) =>
                (sum, Events) = (sum + Math.Exp(10 * random.Uniform()), Events + 1);

            public override void Collect(double[] group) => (group[0], sum) = (group[0] + sum, 0);
        }
    }
}
