namespace ReliabilityDsl.LanguageServer.Documents;

/// <summary>
/// Runs long jobs one at a time, so that their memory use does not add up. The jobs do not run on the threads that
/// answer requests.
/// </summary>
internal sealed class SerialWorkQueue
{
    // With LazyCancellation, a cancelled job completes only after the job before it, so two jobs never overlap.
    private const TaskContinuationOptions Options = TaskContinuationOptions.LongRunning
        | TaskContinuationOptions.LazyCancellation
        | TaskContinuationOptions.RunContinuationsAsynchronously;

    private readonly Lock queueLock = new();
    private Task lastJob = Task.CompletedTask;

    /// <summary>Adds a job to the queue. A job that is cancelled while it waits never starts.</summary>
    public Task<T> RunAsync<T>(Func<T> work, CancellationToken cancellation)
    {
        lock (queueLock)
        {
            var job = lastJob.ContinueWith(_ => work(), cancellation, Options, TaskScheduler.Default);
            lastJob = job;
            return job;
        }
    }
}
