using System.Runtime.ExceptionServices;
using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Uncertainty;

namespace ReliabilityDsl.Analyses;

/// <summary>Runs the replicates of an uncertainty analysis on threads, within its time limit.</summary>
internal sealed class UncertaintyRunner(UncertaintyStudy study, ProgressAndCancellation control)
{
    /// <summary>After an interruption, fewer replicates than this give no usable standard error.</summary>
    private const int MinReplicates = 8;

    private long finishedDraws;

    public static UncertaintyAnalysis Run(
        Model model, Query query, UncertaintyOptions options, ProgressAndCancellation control)
    {
        var study = new UncertaintyStudy(model, query, options, control);
        var replicates = new UncertaintyRunner(study, control).RunShard(new Shard(1, 1), acceptsPart: true);
        return UncertaintyAssembler.Assemble(study, replicates);
    }

    /// <summary>Returns the replicates of a shard, in order.</summary>
    /// <param name="shard">The shard.</param>
    /// <param name="acceptsPart">Whether the first replicates are enough if the work is interrupted.</param>
    public ReplicateSummary[] RunShard(Shard shard, bool acceptsPart)
    {
        using var timer = CancellationTimer.Start(study.Options.MaxSeconds, control.Cancellation);
        control.RestartTimeLimit?.Invoke();
        var indices = shard.ContiguousPartOf([.. Enumerable.Range(0, study.Design.ReplicateCount)]);
        var (summaries, failure) = RunInParallel(indices, timer.Token);
        if (failure is null)
        {
            return summaries;
        }

        if (failure.GetBaseException() is not OperationCanceledException)
        {
            ExceptionDispatchInfo.Throw(failure);
        }

        if (acceptsPart && summaries.Length >= MinReplicates)
        {
            return summaries;
        }

        control.Cancellation.ThrowIfCancellationRequested();
        throw new LimitException(
            FormattableString.Invariant($"the draws reached their time limit of {study.Options.MaxSeconds} s; ")
            + "raise --max-seconds, or ask for fewer --draws");
    }

    // Returns the replicates before the first one that failed, and its error. So the threads change neither.
    private (ReplicateSummary[] Finished, Exception? Failure) RunInParallel(
        int[] indices, CancellationToken cancellation)
    {
        var summaries = new ReplicateSummary?[indices.Length];
        var failures = new Exception?[indices.Length];
        var drawCount = indices.Sum(index => 2.0 * study.Design.PairCount(index));
        void ReportDraws(int count) =>
            control.Progress?.Invoke("analysing the draws", Interlocked.Add(ref finishedDraws, count) / drawCount);

        var taken = -1;
        var threads = Math.Min(study.Options.Threads ?? Environment.ProcessorCount, indices.Length);
        ParallelJobs.Run(threads, _ =>
        {
            ReplicateRunner? runner = null;
            for (int i; (i = Interlocked.Increment(ref taken)) < indices.Length;)
            {
                try
                {
                    cancellation.ThrowIfCancellationRequested();
                    runner ??= new ReplicateRunner(study, new ProgressAndCancellation(null, cancellation), ReportDraws);
                    summaries[i] = runner.Run(indices[i]);
                }
                catch (Exception error) when (IsExpected(error))
                {
                    failures[i] = error;
                    Interlocked.Exchange(ref taken, indices.Length);
                }
            }
        });
        return (
            [.. summaries.TakeWhile(summary => summary is not null).OfType<ReplicateSummary>()],
            Array.Find(failures, failure => failure is not null));
    }

    private static bool IsExpected(Exception error) => error is ModelException or LimitException or RequestException
        || error.GetBaseException() is OperationCanceledException;
}
