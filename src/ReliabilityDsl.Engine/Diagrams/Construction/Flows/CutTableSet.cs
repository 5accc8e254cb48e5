using System.Numerics;
using System.Runtime.InteropServices;

namespace ReliabilityDsl.Engine.Diagrams.Construction.Flows;

/// <summary>Numbers distinct tables of one size 0, 1, 2, …, and keeps them end to end in one array.</summary>
internal sealed class CutTableSet<T>(int size, MemoryLease memory)
    where T : unmanaged
{
    private T[] entries = [];

    // Open addressing, at most half full. A slot is a table's hash above its number plus one.
    private ulong[] slots = memory.Allocate<ulong>(16);

    public int Size => size;

    public int Count { get; private set; }

    public ReadOnlySpan<T> this[int index] => entries.AsSpan(index * size, size);

    public static uint Hash(ReadOnlySpan<T> table)
    {
        var bytes = MemoryMarshal.AsBytes(table);
        var hash = 0UL;
        foreach (var word in MemoryMarshal.Cast<byte, ulong>(bytes))
        {
            hash = (BitOperations.RotateLeft(hash, 29) ^ word) * 0x9E3779B97F4A7C15;
        }

        foreach (var rest in bytes[(bytes.Length & ~7)..])
        {
            hash = (BitOperations.RotateLeft(hash, 29) ^ rest) * 0x9E3779B97F4A7C15;
        }

        return (uint)(((hash ^ (hash >> 32)) * 0xD1B54A32D192ED03) >> 32);
    }

    public int GetOrAdd(ReadOnlySpan<T> table, uint hash)
    {
        var place = (int)hash & (slots.Length - 1);
        for (; slots[place] != 0; place = (place + 1) & (slots.Length - 1))
        {
            if (slots[place] >> 32 == hash
                && MemoryMarshal.AsBytes(this[(int)slots[place] - 1]).SequenceEqual(MemoryMarshal.AsBytes(table)))
            {
                return (int)slots[place] - 1;
            }
        }

        memory.EnsureLength(ref entries, (Count + 1L) * size);
        table.CopyTo(entries.AsSpan(Count * size));
        slots[place] = ((ulong)hash << 32) | (uint)++Count;
        if (2 * Count > slots.Length)
        {
            Rehash();
        }

        return Count - 1;
    }

    public void Release()
    {
        memory.Release(entries);
        memory.Release(slots);
    }

    private void Rehash()
    {
        var old = slots;
        slots = memory.Allocate<ulong>(2L * old.Length);
        foreach (var slot in old)
        {
            var place = (int)(slot >> 32) & (slots.Length - 1);
            while (slot != 0 && slots[place] != 0)
            {
                place = (place + 1) & (slots.Length - 1);
            }

            slots[place] |= slot;
        }

        memory.Release(old);
    }
}
