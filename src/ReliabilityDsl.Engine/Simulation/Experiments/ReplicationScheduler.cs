using System.Runtime.ExceptionServices;
using ReliabilityDsl.Engine.Simulation.Estimation;
using ReliabilityDsl.Engine.Simulation.Paths;

namespace ReliabilityDsl.Engine.Simulation.Experiments;

/// <summary>
/// Shares stretches of runs among threads. In each round every stretch makes one batch, so all advance together and an interruption
/// leaves them alike.
/// </summary>
internal sealed class ReplicationScheduler(Experiment experiment, ReplicationPlan schedule, SimulationOptions settings)
{
    private const int MostThreads = 4096;

    private readonly ReplicationRunner?[] runners = new ReplicationRunner?[Math.Min(settings.Threads ?? Environment.ProcessorCount, MostThreads)];
    private long made;

    public bool WasInterrupted { get; private set; }

    /// <param name="stretches">The runs to make.</param>
    /// <param name="goal">All the runs that this crew is expected to make, for the progress.</param>
    /// <returns>A tally for each stretch; a short one after an interruption.</returns>
    public ReplicationTotals[] Run(ReplicationRange[] stretches, double goal)
    {
        var tallies = Array.ConvertAll(stretches, stretch => new ReplicationTotals(stretch.Group, stretch.First, new double[experiment.TotalCount]));
        var end = made + stretches.Sum(stretch => stretch.Runs);
        while (made < end && !WasInterrupted)
        {
            var next = -1;
            OnThreads(Math.Min(runners.Length, stretches.Length), thread =>
            {
                for (int i; (i = Interlocked.Increment(ref next)) < stretches.Length && !settings.Cancellation.IsCancellationRequested;)
                {
                    var count = Math.Min(schedule.Batch, stretches[i].Runs - tallies[i].Replications);
                    var total = Interlocked.Add(ref made, RunBatch(runners[thread] ??= experiment.CreateRunner(), tallies[i], count));
                    if (thread == 0)
                    {
                        settings.Progress?.Invoke("simulating", total / goal);
                    }
                }
            });
            WasInterrupted = settings.Cancellation.IsCancellationRequested;
        }

        return tallies;
    }

    // Threads of their own start at once, which those of the pool do not, and the first is the caller's.
    private static void OnThreads(int count, Action<int> work)
    {
        ExceptionDispatchInfo? failure = null;
        void Guarded(int thread)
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

        Thread[] others = [.. Enumerable.Range(1, count - 1).Select(thread => new Thread(() => Guarded(thread)) { IsBackground = true })];
        Array.ForEach(others, thread => thread.Start());
        Guarded(0);
        Array.ForEach(others, thread => thread.Join());
        failure?.Throw();
    }

    private long RunBatch(ReplicationRunner runner, ReplicationTotals tally, long count)
    {
        var (events, runs) = (runner.Events, 0L);
        for (; runs < count && !settings.Cancellation.IsCancellationRequested; runs++)
        {
            runner.Run(new RandomStream(settings.Seed, schedule.Run(tally.Group, tally.First + tally.Replications + runs)), settings.Cancellation);
        }

        runner.Collect(tally.Sums);
        (tally.Replications, tally.Events) = (tally.Replications + runs, tally.Events + runner.Events - events);
        return runs;
    }
}
