namespace ReliabilityDsl.LanguageServer.Documents;

/// <summary>Runs long work one piece at a time, so that its memory does not add up, and off the threads that answer requests.</summary>
internal sealed class SerialWorkQueue
{
    private readonly Lock gate = new();
    private Task last = Task.CompletedTask;

    /// <summary>Work that is cancelled while it waits never starts.</summary>
    public Task<T> RunAsync<T>(Func<T> work, CancellationToken cancellation)
    {
        const TaskContinuationOptions InTurn = TaskContinuationOptions.LongRunning | TaskContinuationOptions.LazyCancellation
            | TaskContinuationOptions.RunContinuationsAsynchronously;
        lock (gate)
        {
            var next = last.ContinueWith(_ => work(), cancellation, InTurn, TaskScheduler.Default);
            last = next;
            return next;
        }
    }
}
