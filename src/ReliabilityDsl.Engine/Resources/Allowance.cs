using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine;

/// <summary>The share of a budget's memory that one piece of work holds. Disposing gives all of it back.</summary>
internal sealed class Allowance(Budget budget) : IDisposable
{
    private long held;

    public Budget Budget { get; } = budget;

    public void Hold(long bytes)
    {
        Budget.Hold(bytes);
        held += bytes;
    }

    public T[] Array<T>(long length)
    {
        if (length > System.Array.MaxLength)
        {
            throw new LimitException($"a table of the diagram reached the limit of {System.Array.MaxLength} entries");
        }

        Hold(length * Unsafe.SizeOf<T>());
        var array = new T[length];
        HugePages.Request(array, length * Unsafe.SizeOf<T>());
        return array;
    }

    public void Release<T>(T[] array) => Hold(-(long)array.Length * Unsafe.SizeOf<T>());

    /// <summary>Makes the array at least this long, keeping what it holds.</summary>
    public void Grow<T>(ref T[] array, long length)
    {
        if (length > array.Length)
        {
            var larger = Array<T>(Math.Max(length, Math.Min(2L * array.Length, System.Array.MaxLength)));
            array.CopyTo(larger, 0);
            Release(array);
            array = larger;
        }
    }

    public void Dispose() => Hold(-held);
}
