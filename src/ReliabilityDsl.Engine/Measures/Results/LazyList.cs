using System.Collections;

namespace ReliabilityDsl.Engine.Measures;

/// <summary>
/// A list that creates each item when it is first read, and then keeps it. Several threads may read it at once, and
/// they all get the same instances.
/// </summary>
internal sealed class LazyList<T>(int count, Func<int, T> create) : IReadOnlyList<T>
    where T : class
{
    private T?[]? items;

    public int Count => count;

    public T this[int index]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfNegative(index);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, count);
            return items?[index] ?? Create(index);
        }
    }

    public IEnumerator<T> GetEnumerator()
    {
        for (var index = 0; index < count; index++)
        {
            yield return items?[index] ?? Create(index);
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private T Create(int index)
    {
        if (items is null)
        {
            Interlocked.CompareExchange(ref items, new T?[count], null);
        }

        var item = create(index);
        return Interlocked.CompareExchange(ref items[index], item, null) ?? item;
    }
}
