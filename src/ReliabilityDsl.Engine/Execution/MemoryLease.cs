using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine;

/// <summary>
/// The memory that one computation has reserved from a <see cref="ResourceBudget"/>. Disposing the lease returns all of
/// it to the budget. A lease is not thread-safe.
/// </summary>
internal sealed class MemoryLease(ResourceBudget budget) : IDisposable
{
    private long reservedBytes;

    public ResourceBudget Budget { get; } = budget;

    /// <inheritdoc cref="ResourceBudget.ReserveBytes"/>
    public void ReserveBytes(long bytes)
    {
        Budget.ReserveBytes(bytes);
        reservedBytes += bytes;
    }

    /// <summary>Reserves the memory for an array, and then creates the array.</summary>
    public T[] Allocate<T>(long length)
    {
        if (length > Array.MaxLength)
        {
            throw new LimitException($"a table of the decision diagram reached the limit of {Array.MaxLength} entries");
        }

        var bytes = length * Unsafe.SizeOf<T>();
        ReserveBytes(bytes);
        var array = new T[length];
        HugePages.Request(array, bytes);
        return array;
    }

    /// <summary>Returns the memory of an array from <see cref="Allocate"/> to the budget.</summary>
    public void Release<T>(T[] array) => ReserveBytes(-(long)array.Length * Unsafe.SizeOf<T>());

    /// <summary>Replaces the array by a larger copy if it is shorter than <paramref name="length"/>.</summary>
    public void EnsureLength<T>(ref T[] array, long length)
    {
        if (length > array.Length)
        {
            var larger = Allocate<T>(Math.Max(length, Math.Min(2L * array.Length, Array.MaxLength)));
            array.CopyTo(larger, 0);
            Release(array);
            array = larger;
        }
    }

    public void Dispose() => ReserveBytes(-reservedBytes);
}
