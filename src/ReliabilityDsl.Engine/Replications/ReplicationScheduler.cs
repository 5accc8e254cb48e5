using System.Runtime.ExceptionServices;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Replications;

/// <summary>
/// Runs ranges of replications on several threads. Each pass runs one batch of every range, so the ranges have made
/// about equal progress if the simulation is interrupted.
/// </summary>
internal sealed class ReplicationScheduler(Experiment experiment, ReplicationPlan plan, ReplicationSettings settings)
{
    // A plan has no more ranges than this.
    private const int MaxThreads = 4096;

    private readonly ReplicationRunner?[] runners =
        new ReplicationRunner?[Math.Min(settings.Threads ?? Environment.ProcessorCount, MaxThreads)];

    private long completed;

    public bool WasInterrupted { get; private set; }

    private bool IsCancelled => settings.Cancellation.IsCancellationRequested;

    /// <summary>Runs more replications until the totals hold the given number, or until it is cancelled.</summary>
    /// <param name="totals">The totals of the replications so far.</param>
    /// <param name="replications">The number of replications to reach.</param>
    /// <param name="expected">The number of replications that counts as 100% in the progress.</param>
    public void Extend(GroupTotals totals, long replications, double expected)
    {
        experiment.CheckSampleCount(replications);
        foreach (var round in plan.DivideIntoRounds(totals.Replications, replications).TakeWhile(_ => !WasInterrupted))
        {
            Array.ForEach(Run(round, expected), rangeTotals => totals.TryAdd(rangeTotals));
        }
    }

    /// <param name="ranges">The replications to run.</param>
    /// <param name="expected">The number of replications that counts as 100% in the progress.</param>
    /// <returns>The totals of each range. After an interruption, they hold fewer replications than the range.</returns>
    public ReplicationTotals[] Run(ReplicationRange[] ranges, double expected)
    {
        var totals = Array.ConvertAll(
            ranges, range => new ReplicationTotals(range.Group, range.First, new double[experiment.TotalCount]));
        var end = completed + ranges.Sum(range => range.Count);
        while (completed < end && !WasInterrupted)
        {
            RunOneBatchOfEachRange(ranges, totals, expected);
            WasInterrupted = IsCancelled;
        }

        return totals;
    }

    // Dedicated threads start at once, and those of the thread pool do not. Thread 0 is the caller's thread.
    private static void RunOnThreads(int count, Action<int> work)
    {
        ExceptionDispatchInfo? failure = null;
        void RunAndCatch(int thread)
        {
            try
            {
                work(thread);
            }
            catch (Exception exception)
            {
                failure ??= ExceptionDispatchInfo.Capture(exception);
            }
        }

        var others = Enumerable.Range(1, count - 1)
            .Select(thread => new Thread(() => RunAndCatch(thread)) { IsBackground = true })
            .ToArray();
        Array.ForEach(others, thread => thread.Start());
        RunAndCatch(0);
        Array.ForEach(others, thread => thread.Join());
        failure?.Throw();
    }

    private void RunOneBatchOfEachRange(ReplicationRange[] ranges, ReplicationTotals[] totals, double expected)
    {
        var lastTaken = -1;
        RunOnThreads(Math.Min(runners.Length, ranges.Length), thread =>
        {
            while (Interlocked.Increment(ref lastTaken) is var i && i < ranges.Length && !IsCancelled)
            {
                var runner = runners[thread] ??= experiment.CreateRunner();
                var count = Math.Min(plan.BatchSize, ranges[i].Count - totals[i].Replications);
                var completedSoFar = Interlocked.Add(ref completed, RunBatch(runner, totals[i], count));
                if (thread == 0)
                {
                    settings.Progress?.Invoke("simulating", completedSoFar / expected);
                }
            }
        });
    }

    /// <returns>The number of replications that were run.</returns>
    private long RunBatch(ReplicationRunner runner, ReplicationTotals totals, long count)
    {
        var eventsBefore = runner.Events;
        var done = 0L;
        var ofOneReplication = experiment.SamplesPerReplication > 0 ? new double[totals.Sums.Length] : null;
        for (; done < count && !IsCancelled; done++)
        {
            runner.IndexInGroup = totals.First + totals.Replications + done;
            var number = plan.ReplicationNumber(totals.Group, runner.IndexInGroup);
            runner.Run(new RandomStream(settings.Seed, number), settings.Cancellation);

            // A cancelled replication may be incomplete.
            if (ofOneReplication is not null && !IsCancelled)
            {
                runner.Collect(ofOneReplication);
                experiment.AddSamples(ofOneReplication, totals.Samples);
                GroupTotals.AddAndClear(ofOneReplication, totals.Sums);
            }
        }

        runner.Collect(totals.Sums);
        totals.Replications += done;
        totals.Events += runner.Events - eventsBefore;
        return done;
    }
}
