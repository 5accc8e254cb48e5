using System.Numerics;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>The states of a chain, packed into bit fields and numbered in the order in which they are added.</summary>
internal sealed class StateStore
{
    private const int WordBits = 64, InitialTableLength = 16;
    private const ulong HashMultiplier = 0x9E3779B97F4A7C15;

    private readonly MemoryLease memory;
    private readonly (int Cell, int Word, int Shift, ulong Mask)[] fields;
    private readonly ulong[] key;
    private ulong[] words = [];

    // Open addressing. An entry is 1 + the index of a state, or 0 if it is free.
    private int[] table;
    private int freeEntry;

    /// <param name="maxValues">For each cell, its highest value. A cell with 0 is not stored.</param>
    /// <param name="memory">The lease that pays for the states.</param>
    public StateStore(int[] maxValues, MemoryLease memory)
    {
        this.memory = memory;
        table = memory.Allocate<int>(InitialTableLength);
        var layout = new List<(int, int, int, ulong)>();
        var position = 0;
        foreach (var (cell, max) in maxValues.Index().Where(entry => entry.Item > 0))
        {
            var width = BitOperations.Log2((uint)max) + 1;
            position += position % WordBits + width > WordBits ? WordBits - position % WordBits : 0;
            layout.Add((cell, position / WordBits, position % WordBits, (1UL << width) - 1));
            position += width;
        }

        fields = [.. layout];
        key = new ulong[Math.Max(1, (position + WordBits - 1) / WordBits)];
    }

    public int Count { get; private set; }

    /// <summary>Returns the index of a configuration, or −1 if it is new.</summary>
    public int Find(int[] cells)
    {
        key.AsSpan().Clear();
        foreach (ref readonly var part in fields.AsSpan())
        {
            key[part.Word] |= (ulong)cells[part.Cell] << part.Shift;
        }

        for (freeEntry = Hash(key); table[freeEntry] != 0; freeEntry = (freeEntry + 1) & (table.Length - 1))
        {
            if (WordsOf(table[freeEntry] - 1).SequenceEqual(key))
            {
                return table[freeEntry] - 1;
            }
        }

        return -1;
    }

    /// <summary>Adds the configuration that <see cref="Find"/> has just not found, and returns its index.</summary>
    public int AddLastSought()
    {
        memory.EnsureLength(ref words, (Count + 1L) * key.Length);
        key.CopyTo(WordsOf(Count));
        table[freeEntry] = ++Count;
        if (2 * Count > table.Length)
        {
            Grow();
        }

        return Count - 1;
    }

    /// <summary>Writes the stored cells of a state.</summary>
    public void Read(int state, int[] cells)
    {
        var packed = WordsOf(state);
        foreach (ref readonly var part in fields.AsSpan())
        {
            cells[part.Cell] = (int)((packed[part.Word] >> part.Shift) & part.Mask);
        }
    }

    private Span<ulong> WordsOf(int state) => words.AsSpan(state * key.Length, key.Length);

    private int Hash(ReadOnlySpan<ulong> packed)
    {
        var hash = 0UL;
        foreach (var word in packed)
        {
            hash = (BitOperations.RotateLeft(hash, WordBits / 2) ^ word) * HashMultiplier;
        }

        return (int)(hash >> (WordBits - BitOperations.Log2((uint)table.Length)));
    }

    private void Grow()
    {
        memory.Release(table);
        table = memory.Allocate<int>(2 * table.Length);
        for (var state = 0; state < Count; state++)
        {
            var entry = Hash(WordsOf(state));
            while (table[entry] != 0)
            {
                entry = (entry + 1) & (table.Length - 1);
            }

            table[entry] = state + 1;
        }
    }
}
