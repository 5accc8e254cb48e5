namespace ReliabilityDsl;

/// <summary>Turns a time limit into a cancellation.</summary>
internal static class CancellationTimer
{
    /// <summary>A .NET timer cannot wait longer. A limit above this, which is 46 days, is not applied.</summary>
    public const double MaxSeconds = 4e6;

    /// <summary>Returns a source that is cancelled with the token, or after the time if there is one.</summary>
    public static CancellationTokenSource Start(double? seconds, CancellationToken cancellation)
    {
        var timer = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (seconds < MaxSeconds)
        {
            timer.CancelAfter(TimeSpan.FromSeconds(seconds.Value));
        }

        return timer;
    }
}
