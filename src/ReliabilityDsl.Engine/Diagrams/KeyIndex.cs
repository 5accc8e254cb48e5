using System.Numerics;
using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine.Diagrams;

/// <summary>A hash set of 64-bit keys that gives each key an index, in the order of insertion.</summary>
internal sealed class KeyIndex
{
    /// <summary>An upper bound on the memory for one key.</summary>
    public const int BytesPerKey = 32;

    // Open addressing with linear probing, at most half full. A bucket holds the index of a key plus 1, or 0 if empty.
    private int[] buckets = new int[8];
    private long[] keys = new long[4];

    public int Count { get; private set; }

    public ReadOnlySpan<long> Keys => keys.AsSpan(0, Count);

    public static long Pack(int high, int low) => ((long)high << 32) | (uint)low;

    public static (int High, int Low) Unpack(long key) => ((int)(key >> 32), (int)key);

    /// <summary>Returns the index of a key, and adds the key if it is new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int GetOrAdd(long key)
    {
        var bucket = FindBucket(key);
        return buckets[bucket] != 0 ? buckets[bucket] - 1 : Insert(key, bucket);
    }

    /// <summary>Returns the index of a key, or −1 if it is absent.</summary>
    public int IndexOf(long key) => buckets[FindBucket(key)] - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FindBucket(long key)
    {
        var mask = buckets.Length - 1;
        var bucket = (int)(((ulong)key * HashConstants.GoldenRatio) >> BitOperations.LeadingZeroCount((ulong)mask));
        while (buckets[bucket] != 0 && keys[buckets[bucket] - 1] != key)
        {
            bucket = (bucket + 1) & mask;
        }

        return bucket;
    }

    private int Insert(long key, int bucket)
    {
        if (Count == keys.Length)
        {
            Array.Resize(ref keys, 2 * Count);
            buckets = new int[2 * keys.Length];
            for (var index = 0; index < Count; index++)
            {
                buckets[FindBucket(keys[index])] = index + 1;
            }

            bucket = FindBucket(key);
        }

        keys[Count] = key;
        buckets[bucket] = ++Count;
        return Count - 1;
    }
}
