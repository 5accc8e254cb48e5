using System.Numerics;
using System.Runtime.InteropServices;
using static ReliabilityDsl.Engine.Diagrams.HashConstants;

namespace ReliabilityDsl.Engine.Diagrams.Construction.Flows;

/// <summary>
/// A hash set of cut tables of one size. It gives each distinct table an index, and stores all tables in one array.
/// </summary>
internal sealed class CutTableSet<T>(int tableSize, MemoryLease memory)
    where T : unmanaged
{
    private T[] entries = [];

    // Open addressing with linear probing, at most half full. A bucket has the hash of a table in its high half, and
    // the index of the table plus 1 in its low half.
    private ulong[] buckets = memory.Allocate<ulong>(16);

    public int TableSize => tableSize;

    public int Count { get; private set; }

    public ReadOnlySpan<T> this[int index] => entries.AsSpan(index * tableSize, tableSize);

    public static uint Hash(ReadOnlySpan<T> table)
    {
        var bytes = MemoryMarshal.AsBytes(table);
        var hash = 0UL;
        foreach (var word in MemoryMarshal.Cast<byte, ulong>(bytes))
        {
            hash = (BitOperations.RotateLeft(hash, Rotation) ^ word) * GoldenRatio;
        }

        foreach (var trailingByte in bytes[(bytes.Length & ~(sizeof(ulong) - 1))..])
        {
            hash = (BitOperations.RotateLeft(hash, Rotation) ^ trailingByte) * GoldenRatio;
        }

        return (uint)(((hash ^ (hash >> 32)) * SecondMultiplier) >> 32);
    }

    /// <summary>Returns the index of a table, and adds the table if it is new.</summary>
    public int GetOrAdd(ReadOnlySpan<T> table, uint hash)
    {
        var bucket = (int)hash & (buckets.Length - 1);
        for (; buckets[bucket] != 0; bucket = (bucket + 1) & (buckets.Length - 1))
        {
            var index = (int)buckets[bucket] - 1;
            if (buckets[bucket] >> 32 == hash
                && MemoryMarshal.AsBytes(this[index]).SequenceEqual(MemoryMarshal.AsBytes(table)))
            {
                return index;
            }
        }

        memory.EnsureLength(ref entries, (Count + 1L) * tableSize);
        table.CopyTo(entries.AsSpan(Count * tableSize));
        buckets[bucket] = ((ulong)hash << 32) | (uint)++Count;
        if (2 * Count > buckets.Length)
        {
            Rehash();
        }

        return Count - 1;
    }

    /// <summary>Returns the memory of the set to its lease.</summary>
    public void Release()
    {
        memory.Release(entries);
        memory.Release(buckets);
    }

    private void Rehash()
    {
        var old = buckets;
        buckets = memory.Allocate<ulong>(2L * old.Length);
        foreach (var item in old)
        {
            // An empty item needs no branch of its own: it skips the probing, and the OR changes nothing.
            var bucket = (int)(item >> 32) & (buckets.Length - 1);
            while (item != 0 && buckets[bucket] != 0)
            {
                bucket = (bucket + 1) & (buckets.Length - 1);
            }

            buckets[bucket] |= item;
        }

        memory.Release(old);
    }
}
