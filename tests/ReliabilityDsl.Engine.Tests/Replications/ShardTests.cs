using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Tests.Replications;

/// <summary>Tests how replications and other work are divided among shards.</summary>
public class ShardTests
{
    [Theory]
    [InlineData(5, 1e3, 9)]
    [InlineData(1000, 1e3, 3)]
    [InlineData(1000, 2e6, 7)]
    [InlineData(30_011, 2e6, 2)]
    [InlineData(30_011, 2e6, 100)]
    [InlineData(30_011, 1e7, 500)]
    public void Merge_AllShards_GivesExactlyTheSumsOfOneMachine(long replications, double steps, int shardCount)
    {
        var experiment = new OrderSensitiveExperiment(steps);
        var plan = new ReplicationPlan(experiment, replications);
        var oneMachine = new GroupTotals(plan.GroupCount);
        new ReplicationScheduler(experiment, plan, Settings(replications, threads: 1))
            .Extend(oneMachine, replications, replications);

        var settings = Settings(replications, threads: shardCount > 100 ? 1 : 3);
        var shards = Enumerable.Range(1, shardCount).Reverse().AsParallel()
            .Select(number => ShardContribution.Run(experiment, settings, new Shard(number, shardCount)))
            .ToArray();
        var largest = shards.Max(shard => shard.Totals.Sum(totals => totals.Replications));
        Assert.InRange(largest, 1, 1.1 * replications / shardCount + 16);

        var merged = ShardContribution.Merge(experiment, shards)!;
        Assert.Equal((replications, replications), (merged.Replications, merged.Events));
        Assert.Equal(oneMachine.Sums, merged.Sums);
    }

    [Fact]
    public void Run_AsManyShardsAsLongReplications_GivesOneToEach() => Assert.All(Enumerable.Range(1, 100), number =>
    {
        var shard = ShardContribution.Run(new OrderSensitiveExperiment(1e9), Settings(100), new Shard(number, 100));
        Assert.Equal(1, shard.Totals.Single().Replications);
    });

    [Fact]
    public void WorkLimit_SeveralShards_AppliesToEachSeparately()
    {
        var experiment = new OrderSensitiveExperiment(1e12);
        Assert.Throws<LimitException>(() => ShardContribution.Run(experiment, Settings(64), new Shard(1, 1)));
        Assert.Equal(8, ShardContribution.Run(experiment, Settings(64), new Shard(1, 8)).Totals.Length);
    }

    [Theory]
    [InlineData(12, 1, 3, "0 3 6 9")]
    [InlineData(15, 3, 2, "0 1 2 6 7 8 12 13")]
    [InlineData(10, 10, 3, "0 1 2 3")]
    [InlineData(2, 1, 5, "0")]
    public void RoundRobinPartOf_Batches_TakesThemInTurnAndSplitsTheRest(
        int length, int batchSize, int shardCount, string firstPart)
    {
        int[] work = [.. Enumerable.Range(0, length)];
        var parts = Enumerable.Range(1, shardCount)
            .Select(number => new Shard(number, shardCount).RoundRobinPartOf(work, batchSize))
            .ToArray();
        Assert.Equal(firstPart, string.Join(' ', parts[0]));
        Assert.Equal(work, parts.SelectMany(part => part).Order());
        Assert.InRange(parts.Max(part => part.Length) - parts.Min(part => part.Length), 0, 1);
    }

    private static ReplicationSettings Settings(long replications, int? threads = null) =>
        new(Seed: 1) { Replications = replications, Threads = threads };

    /// <summary>An experiment with any declared cost, whose sum is rounded differently in any other order.</summary>
    private sealed class OrderSensitiveExperiment(double steps) : Experiment
    {
        public override int TotalCount => 1;

        public override double StepsPerReplication => steps;

        public override ReplicationRunner CreateRunner() => new Runner();

        private sealed class Runner : ReplicationRunner
        {
            private double sum;

            public override void Run(RandomStream random, CancellationToken cancellation)
            {
                sum += Math.Exp(10 * random.Uniform());
                Events++;
            }

            public override void Collect(double[] groupSums)
            {
                groupSums[0] += sum;
                sum = 0;
            }
        }
    }
}
