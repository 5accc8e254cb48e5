using System.Runtime;
using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Cli.Shell;

/// <summary>
/// Defers garbage collection while a large model is loaded. Much of what loading allocates stays alive, so each
/// collection would copy the model and free little. The first collection shows that the model is large, and starts a
/// no-GC region. So a small model pays nothing.
/// </summary>
internal sealed class DeferredCollection : IDisposable
{
    // The region ends by itself after this many bytes, or after this share of the machine's or container's memory.
    private const long MaxBytes = 600_000_000;
    private const int MemoryDivisor = 8;

    // This share of the region is for large arrays.
    private const int LargeObjectDivisor = 4;

    private readonly Lock gate = new();
    private bool isDisposed;

    public DeferredCollection() => WaitForCollection();

    public void Dispose()
    {
        lock (gate)
        {
            isDisposed = true;
            try
            {
                if (GCSettings.LatencyMode == GCLatencyMode.NoGCRegion)
                {
                    GC.EndNoGCRegion();
                }
            }
            catch (InvalidOperationException)
            {
                // Another thread has just used up the region.
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void WaitForCollection() => _ = new Trigger(this);

    private void StartRegion()
    {
        var bytes = Math.Min(MaxBytes, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / MemoryDivisor);
        lock (gate)
        {
            try
            {
                _ = isDisposed || GC.TryStartNoGCRegion(bytes, bytes / LargeObjectDivisor, true);
            }
            catch (Exception refusal) when (refusal is ArgumentOutOfRangeException or InvalidOperationException)
            {
                // The collector cannot provide the region, and goes on as usual.
            }
        }
    }

    /// <summary>Nothing refers to it, so the next collection runs its finalizer.</summary>
    private sealed class Trigger(DeferredCollection owner)
    {
        ~Trigger() => owner.StartRegion();
    }
}
