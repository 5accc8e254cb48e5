using System.Diagnostics;
using System.Globalization;

namespace ReliabilityDsl.Engine;

/// <summary>What exact work may spend, counted from when the budget is made. Long loops call it now and then, from any thread.</summary>
internal sealed class ResourceBudget
{
    private readonly long started = Stopwatch.GetTimestamp();
    private long held;
    private long steps;

    /// <summary>The memory of diagrams and their tables. By default half of what the machine or container has, and at most 8 GB.</summary>
    public long MaxBytes { get; init; } = Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2, 8_000_000_000);

    public double MaxSeconds { get; init; } = double.PositiveInfinity;

    /// <summary>A limit on work that, unlike one on time, gives the same outcome on every run. A step is about one diagram edge.</summary>
    public long MaxSteps { get; init; } = long.MaxValue;

    public CancellationToken Cancellation { get; init; }

    /// <summary>Told what is being done, and what share of it is done. May be called often.</summary>
    public Action<string, double>? Progress { get; init; }

    /// <exception cref="LimitException">Time or steps have run out.</exception>
    /// <exception cref="OperationCanceledException">The caller has given up.</exception>
    public void SpendSteps(long count)
    {
        Cancellation.ThrowIfCancellationRequested();
        if (Interlocked.Add(ref steps, count) > MaxSteps)
        {
            throw new LimitException($"exact work reached its limit of {MaxSteps} steps");
        }

        if (Stopwatch.GetElapsedTime(started).TotalSeconds > MaxSeconds)
        {
            throw new LimitException(string.Create(CultureInfo.InvariantCulture, $"exact work reached its time limit of {MaxSeconds} s"));
        }
    }

    /// <summary>Counts these bytes in place of all that were held so far.</summary>
    public void SetReservedBytes(long bytes) => ReserveBytes(bytes - Interlocked.Read(ref held));

    /// <summary>Call before allocating; a negative count gives memory back.</summary>
    /// <exception cref="LimitException">The memory would pass the limit; it is then not counted.</exception>
    public void ReserveBytes(long bytes)
    {
        if (Interlocked.Add(ref held, bytes) > MaxBytes && bytes > 0)
        {
            Interlocked.Add(ref held, -bytes);
            throw new LimitException(
                string.Create(CultureInfo.InvariantCulture, $"exact work reached its memory limit of {MaxBytes / 1e6:0.#} MB"));
        }
    }
}
