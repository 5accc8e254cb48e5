using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using static ReliabilityDsl.Engine.Diagrams.HashConstants;

namespace ReliabilityDsl.Engine.Diagrams;

/// <summary>
/// A hash set that gives each key an index, in the order of insertion. A key is one 64-bit word, or a fixed number of
/// them after <see cref="Reset"/>. All keys lie in one array.
/// </summary>
/// <param name="memory">The lease that pays for the arrays, or null if the caller accounts for them.</param>
internal sealed class KeyIndex(MemoryLease? memory = null)
{
    /// <summary>An upper bound on the memory for one key of one word.</summary>
    public const int BytesPerKey = 32;

    private const int MinBucketBits = 3;
    private const int HashBits = 32;

    // The memory of this many keys is requested before the first of them is looked up.
    private const int PrefetchedKeys = 64;

    // Open addressing with linear probing in the first 2^bucketBits entries, at most half full. The high bits of a
    // hash select the first bucket. A bucket holds the other bits of the hash, above the index of the key plus 1.
    private uint[] buckets = memory?.Allocate<uint>(1 << MinBucketBits) ?? new uint[1 << MinBucketBits];
    private int bucketBits = MinBucketBits;
    private long[] keys = [];

    public int Count { get; private set; }

    /// <summary>The number of words in a key.</summary>
    public int KeyLength { get; private set; } = 1;

    /// <summary>The words of all keys, in the order of their indices.</summary>
    public ReadOnlySpan<long> Keys => keys.AsSpan(0, Count * KeyLength);

    public static long Pack(int high, int low) => ((long)high << 32) | (uint)low;

    public static (int High, int Low) Unpack(long key) => ((int)(key >> 32), (int)key);

    /// <summary>Removes all keys, and keeps the memory for the next ones.</summary>
    /// <param name="keyLength">The number of words in each of the next keys.</param>
    /// <param name="expectedCount">An estimate of their number.</param>
    public void Reset(int keyLength, int expectedCount)
    {
        Count = 0;
        KeyLength = keyLength;
        Rehash(Math.Max(MinBucketBits, BitOperations.Log2((uint)expectedCount) + 2));
    }

    /// <summary>Returns the index of a key of one word, and adds the key if it is new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int GetOrAdd(long key) => GetOrAdd(new ReadOnlySpan<long>(in key));

    /// <summary>Returns the index of a key, and adds the key if it is new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int GetOrAdd(ReadOnlySpan<long> key) => GetOrAdd(key, Hash(key));

    /// <summary>Returns the index of a key of one word, or −1 if it is absent.</summary>
    public int IndexOf(long key) => IndexIn(buckets[FindBucket([key], Hash([key]))]);

    /// <summary>
    /// Does <see cref="GetOrAdd(ReadOnlySpan{long})"/> for many keys in turn. In a large set this is several times
    /// faster, because the cache misses overlap.
    /// </summary>
    /// <param name="batch">The words of the keys.</param>
    /// <param name="indices">Receives the index of each key. A key whose entry is negative is skipped.</param>
    public void GetOrAddAll(ReadOnlySpan<long> batch, Span<int> indices)
    {
        var length = KeyLength;
        Span<uint> hashes = stackalloc uint[PrefetchedKeys];
        Span<int> positions = stackalloc int[PrefetchedKeys];
        for (var next = 0; next < indices.Length;)
        {
            var count = 0;
            for (; count < PrefetchedKeys && next < indices.Length; next++)
            {
                positions[count] = next;
                count += indices[next] >= 0 ? 1 : 0;
            }

            for (var i = 0; i < count; i++)
            {
                hashes[i] = Hash(batch.Slice(positions[i] * length, length));
                Prefetch(ref buckets[FirstBucket(hashes[i])]);
            }

            for (var i = 0; i < count && Count > 0; i++)
            {
                var entry = buckets[FirstBucket(hashes[i])];
                var first = HasHash(entry, hashes[i]) ? Math.Max(IndexIn(entry), 0) * length : 0;
                Prefetch(ref keys[first]);
                Prefetch(ref keys[first + length - 1]);
            }

            for (var i = 0; i < count; i++)
            {
                indices[positions[i]] = GetOrAdd(batch.Slice(positions[i] * length, length), hashes[i]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Hash(ReadOnlySpan<long> key)
    {
        var hash = (ulong)key[0] * GoldenRatio;
        for (var i = 1; i < key.Length; i++)
        {
            hash = (hash ^ (hash >> Rotation) ^ (ulong)key[i]) * SecondMultiplier;
        }

        return (uint)(hash >> HashBits);
    }

    // A prefetch never faults, so it does no harm if the garbage collector moves the array.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void Prefetch<T>(ref T location)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(Unsafe.AsPointer(ref location));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FirstBucket(uint hash) => (int)(hash >> (HashBits - bucketBits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NextBucket(int bucket) => (bucket + 1) & ((1 << bucketBits) - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int IndexIn(uint entry) => (int)(entry & ((1u << bucketBits) - 1)) - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasHash(uint entry, uint hash) => (entry ^ (hash << bucketBits)) >> bucketBits == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int GetOrAdd(ReadOnlySpan<long> key, uint hash)
    {
        var bucket = FindBucket(key, hash);
        if (buckets[bucket] != 0)
        {
            return IndexIn(buckets[bucket]);
        }

        var end = (Count + 1L) * key.Length;
        if (end > keys.Length)
        {
            GrowKeys(end);
        }

        var stored = keys.AsSpan(Count * key.Length, key.Length);
        for (var i = 0; i < key.Length; i++)
        {
            stored[i] = key[i];
        }

        buckets[bucket] = (hash << bucketBits) | (uint)++Count;
        if (Count > 1 << (bucketBits - 1))
        {
            Rehash(bucketBits + 1);
        }

        return Count - 1;
    }

    // Returns the bucket of the key, or the empty bucket in which it belongs.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FindBucket(ReadOnlySpan<long> key, uint hash)
    {
        var bucket = FirstBucket(hash);
        while (buckets[bucket] is not 0 and var entry && !(HasHash(entry, hash) && KeyEquals(IndexIn(entry), key)))
        {
            bucket = NextBucket(bucket);
        }

        return bucket;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool KeyEquals(int index, ReadOnlySpan<long> key)
    {
        var stored = keys.AsSpan(index * key.Length, key.Length);
        var differingBits = 0L;
        for (var i = 0; i < key.Length; i++)
        {
            differingBits |= stored[i] ^ key[i];
        }

        return differingBits == 0;
    }

    private void GrowKeys(long length)
    {
        if (memory is null)
        {
            Array.Resize(ref keys, checked((int)(2 * length + 2)));
        }
        else
        {
            memory.EnsureLength(ref keys, length);
        }
    }

    private void Rehash(int bits)
    {
        bucketBits = bits;
        if (1L << bits > buckets.Length)
        {
            memory?.Release(buckets);
            buckets = memory?.Allocate<uint>(1L << bits) ?? new uint[1L << bits];
        }
        else
        {
            Array.Clear(buckets, 0, 1 << bits);
        }

        for (var index = 0; index < Count; index++)
        {
            var hash = Hash(keys.AsSpan(index * KeyLength, KeyLength));
            var bucket = FirstBucket(hash);
            while (buckets[bucket] != 0)
            {
                bucket = NextBucket(bucket);
            }

            buckets[bucket] = (hash << bits) | (uint)(index + 1);
        }
    }
}
