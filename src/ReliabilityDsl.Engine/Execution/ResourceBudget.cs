using System.Diagnostics;
using System.Globalization;

namespace ReliabilityDsl.Engine;

/// <summary>
/// The memory, time and steps that an exact analysis may use, counted from the creation of the budget. Long loops
/// report their work to it at intervals. A budget is thread-safe.
/// </summary>
internal sealed class ResourceBudget
{
    private const long MaxDefaultBytes = 8_000_000_000;

    private readonly long startTimestamp = Stopwatch.GetTimestamp();
    private long reservedBytes;
    private long spentSteps;

    /// <summary>
    /// The limit on the memory of MDDs and their tables. The default is half of the memory of the machine or container,
    /// and at most 8 GB.
    /// </summary>
    public long MaxBytes { get; init; } = Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2, MaxDefaultBytes);

    public double MaxSeconds { get; init; } = double.PositiveInfinity;

    /// <summary>
    /// The limit on work, where a step is about one edge of an MDD. Unlike a time limit, it is deterministic.
    /// </summary>
    public long MaxSteps { get; init; } = long.MaxValue;

    public CancellationToken Cancellation { get; init; }

    /// <summary>Receives the name of the current task and its completed fraction. It may be called often.</summary>
    public Action<string, double>? Progress { get; init; }

    /// <summary>Counts steps of work, and checks the time limit and the cancellation token.</summary>
    /// <exception cref="LimitException">The limit on time or on steps is exceeded.</exception>
    /// <exception cref="OperationCanceledException">The caller has cancelled the analysis.</exception>
    public void SpendSteps(long count)
    {
        Cancellation.ThrowIfCancellationRequested();
        if (Interlocked.Add(ref spentSteps, count) > MaxSteps)
        {
            throw LimitReached($"limit of {MaxSteps} steps");
        }

        if (Stopwatch.GetElapsedTime(startTimestamp).TotalSeconds > MaxSeconds)
        {
            throw LimitReached($"time limit of {MaxSeconds} s");
        }
    }

    /// <summary>Replaces all earlier reservations by one of this size.</summary>
    public void SetReservedBytes(long bytes) => ReserveBytes(bytes - Interlocked.Read(ref reservedBytes));

    /// <summary>Reserves memory before it is allocated. A negative size returns memory.</summary>
    /// <exception cref="LimitException">The memory limit would be exceeded. Nothing is reserved.</exception>
    public void ReserveBytes(long bytes)
    {
        if (Interlocked.Add(ref reservedBytes, bytes) > MaxBytes && bytes > 0)
        {
            Interlocked.Add(ref reservedBytes, -bytes);
            throw LimitReached($"memory limit of {MaxBytes / 1e6:0.#} MB");
        }
    }

    private static LimitException LimitReached(FormattableString limit) =>
        new($"exact analysis reached its {limit.ToString(CultureInfo.InvariantCulture)}");
}
