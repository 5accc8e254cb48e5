using System.Runtime.InteropServices;

namespace ReliabilityDsl.Engine;

/// <summary>
/// Asks Linux for transparent huge pages. MDDs are accessed at random, so with small pages most accesses miss the TLB.
/// </summary>
internal static unsafe partial class HugePages
{
    private const int PageBytes = 2 << 20;

    // MADV_HUGEPAGE in <sys/mman.h>.
    private const int AdviseHugePage = 14;

    /// <summary>Requests huge pages for the aligned part of a large array. The kernel may ignore the request.</summary>
    public static void Request(Array array, long bytes)
    {
        if (bytes >= 2 * PageBytes && OperatingSystem.IsLinux())
        {
            fixed (byte* start = &MemoryMarshal.GetArrayDataReference(array))
            {
                var padding = -(nint)start & (PageBytes - 1);
                _ = Advise(start + padding, (nuint)((bytes - padding) & -PageBytes), AdviseHugePage);
            }
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(byte* start, nuint length, int advice);
}
