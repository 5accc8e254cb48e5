using System.Numerics;
using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine.Diagrams;

/// <summary>Numbers distinct 64-bit keys 0, 1, 2, … in the order in which they are first seen.</summary>
internal sealed class KeyIndex
{
    /// <summary>The most that one key takes, for budgets.</summary>
    public const int BytesPerKey = 32;

    // Open addressing; an entry is a key's number plus one, and at most half of them are in use.
    private int[] table = new int[8];
    private long[] keys = new long[4];

    public int Count { get; private set; }

    public ReadOnlySpan<long> Keys => keys.AsSpan(0, Count);

    public static long Pack(int high, int low) => ((long)high << 32) | (uint)low;

    public static (int High, int Low) Unpack(long key) => ((int)(key >> 32), (int)key);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int GetOrAdd(long key)
    {
        var place = Place(key);
        return table[place] != 0 ? table[place] - 1 : Insert(key, place);
    }

    /// <summary>The key's number, or −1.</summary>
    public int IndexOf(long key) => table[Place(key)] - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Place(long key)
    {
        var mask = table.Length - 1;
        var place = (int)(((ulong)key * 0x9E3779B97F4A7C15) >> BitOperations.LeadingZeroCount((ulong)mask));
        while (table[place] != 0 && keys[table[place] - 1] != key)
        {
            place = (place + 1) & mask;
        }

        return place;
    }

    private int Insert(long key, int place)
    {
        if (Count == keys.Length)
        {
            Array.Resize(ref keys, 2 * Count);
            table = new int[4 * Count];
            for (var index = 0; index < Count; index++)
            {
                table[Place(keys[index])] = index + 1;
            }

            place = Place(key);
        }

        keys[Count] = key;
        table[place] = ++Count;
        return Count - 1;
    }
}
