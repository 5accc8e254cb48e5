using System.Runtime.InteropServices;

namespace ReliabilityDsl.Engine;

/// <summary>
/// Diagrams are read at random, so with small pages most reads also miss the address cache. Linux gives large ones on request.
/// </summary>
internal static unsafe partial class HugePages
{
    private const int PageBytes = 2 << 20, AdviseHugePage = 14;

    /// <summary>Only advice: where it is not taken, nothing changes.</summary>
    public static void Request(Array array, long bytes)
    {
        if (bytes >= 2 * PageBytes && OperatingSystem.IsLinux())
        {
            fixed (byte* start = &MemoryMarshal.GetArrayDataReference(array))
            {
                var skipped = -(nint)start & (PageBytes - 1);
                _ = Advise(start + skipped, (nuint)((bytes - skipped) & -PageBytes), AdviseHugePage);
            }
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(byte* start, nuint length, int advice);
}
