namespace ReliabilityDsl.Cli.Shell;

/// <summary>
/// Enforces a time limit on the steps that do not check it themselves, such as reading a model. It fires only after
/// the ordinary checks have had time to stop the work.
/// </summary>
internal sealed class Watchdog : IDisposable
{
    /// <summary>The time for a stopped computation to compute its estimates.</summary>
    private const double GraceSeconds = 3;

    private readonly TimeSpan timeout;
    private readonly Timer timer;

    public Watchdog(double seconds, Action onTimeout)
    {
        timeout = TimeSpan.FromSeconds(Math.Min(seconds + GraceSeconds, CancellationTimer.MaxSeconds));
        timer = new Timer(_ => onTimeout(), null, timeout, Timeout.InfiniteTimeSpan);
    }

    public void Restart() => timer.Change(timeout, Timeout.InfiniteTimeSpan);

    public void Stop() => timer.Change(Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);

    public void Dispose() => timer.Dispose();
}
