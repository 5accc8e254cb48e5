using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine;

/// <summary>The share of a budget's memory that one piece of work holds. Disposing gives all of it back.</summary>
internal sealed class MemoryLease(ResourceBudget budget) : IDisposable
{
    private long held;

    public ResourceBudget Budget { get; } = budget;

    public void ReserveBytes(long bytes)
    {
        Budget.ReserveBytes(bytes);
        held += bytes;
    }

    public T[] Allocate<T>(long length)
    {
        if (length > System.Array.MaxLength)
        {
            throw new LimitException($"a table of the diagram reached the limit of {System.Array.MaxLength} entries");
        }

        ReserveBytes(length * Unsafe.SizeOf<T>());
        var array = new T[length];
        HugePages.Request(array, length * Unsafe.SizeOf<T>());
        return array;
    }

    public void Release<T>(T[] array) => ReserveBytes(-(long)array.Length * Unsafe.SizeOf<T>());

    /// <summary>Makes the array at least this long, keeping what it holds.</summary>
    public void EnsureLength<T>(ref T[] array, long length)
    {
        if (length > array.Length)
        {
            var larger = Allocate<T>(Math.Max(length, Math.Min(2L * array.Length, System.Array.MaxLength)));
            array.CopyTo(larger, 0);
            Release(array);
            array = larger;
        }
    }

    public void Dispose() => ReserveBytes(-held);
}
