using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ReliabilityDsl.Engine.Diagrams.Construction.Flows;

/// <summary>
/// Converts cut tables of one size between two forms. As a key, a table is packed into words, with as few bits for an
/// entry as the cap allows. For computing, the tables are transposed, so that each SIMD lane holds one table.
/// </summary>
/// <remarks>
/// Whole words are copied between the keys and a buffer of vectors. A word holds n values of type T, so transposing
/// the n × n values in the same word of n vectors completes the conversion.
/// </remarks>
internal sealed class CutTableLayout<T>
    where T : unmanaged, IBinaryInteger<T>
{
    private const int BitsPerByte = 8;

    private readonly int bitsPerEntry;
    private readonly int entriesPerValue;

    /// <param name="tableSize">The number of entries in a table.</param>
    /// <param name="cap">The highest value of an entry.</param>
    public CutTableLayout(int tableSize, T cap)
    {
        // A type wider than a byte is used only for entries that need about half of its bits or more.
        bitsPerEntry = Unsafe.SizeOf<T>() == 1
            ? (int)BitOperations.RoundUpToPowerOf2(uint.CreateChecked(T.Log2(cap)) + 1)
            : BitsPerByte * Unsafe.SizeOf<T>();
        entriesPerValue = BitsPerByte * Unsafe.SizeOf<T>() / bitsPerEntry;
        PaddedSize = Math.Max(tableSize, entriesPerValue * ValuesPerWord);
        KeyLength = PaddedSize / (entriesPerValue * ValuesPerWord) * WordsPerValue;
    }

    /// <summary>The number of entries that fill whole words. The entries after those of the table are 0.</summary>
    public int PaddedSize { get; }

    /// <summary>The number of words in a key.</summary>
    public int KeyLength { get; }

    private static int ValuesPerWord => Math.Max(1, sizeof(long) / Unsafe.SizeOf<T>());

    private static int WordsPerValue => Math.Max(1, Unsafe.SizeOf<T>() / sizeof(long));

    /// <summary>Puts the tables with the given indices into the lanes. A negative index leaves any values.</summary>
    public void Unpack(ReadOnlySpan<long> keys, ReadOnlySpan<int> indices, Span<EntryVector<T>> entries)
    {
        var words = MemoryMarshal.Cast<EntryVector<T>, long>(entries);
        for (var lane = 0; lane < indices.Length; lane++)
        {
            var key = keys.Slice(Math.Max(indices[lane], 0) * KeyLength, KeyLength);
            var laneWords = words[OffsetOfLane(lane)..];
            for (var word = 0; word < key.Length; word++)
            {
                laneWords[OffsetOfWord(word)] = key[word];
            }
        }

        var vectors = MemoryMarshal.Cast<EntryVector<T>, Vector<ulong>>(entries);
        var count = PaddedSize / entriesPerValue;
        Transpose(vectors[..count]);

        // Each step moves the high half of the bits in use to as many new vectors.
        for (var bits = BitsPerByte / 2; bits >= bitsPerEntry; bits /= 2, count *= 2)
        {
            var mask = Vector.AsVectorUInt64(new Vector<byte>((byte)((1 << bits) - 1)));
            var low = vectors[..count];
            var high = vectors.Slice(count, low.Length);
            for (var i = 0; i < low.Length; i++)
            {
                high[i] = (low[i] >>> bits) & mask;
                low[i] &= mask;
            }
        }
    }

    /// <summary>Writes the keys of the tables in the first lanes. It overwrites the entries.</summary>
    public void Pack(Span<EntryVector<T>> entries, int laneCount, Span<long> keys)
    {
        var vectors = MemoryMarshal.Cast<EntryVector<T>, Vector<ulong>>(entries);
        var count = PaddedSize;
        for (var bits = bitsPerEntry; bits < BitsPerByte; bits *= 2)
        {
            count /= 2;
            var low = vectors[..count];
            var high = vectors.Slice(count, low.Length);
            for (var i = 0; i < low.Length; i++)
            {
                low[i] |= high[i] << bits;
            }
        }

        Transpose(vectors[..count]);
        var words = MemoryMarshal.Cast<EntryVector<T>, long>(entries);
        for (var lane = 0; lane < laneCount; lane++)
        {
            var key = keys.Slice(lane * KeyLength, KeyLength);
            var laneWords = words[OffsetOfLane(lane)..];
            for (var word = 0; word < key.Length; word++)
            {
                key[word] = laneWords[OffsetOfWord(word)];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int OffsetOfLane(int lane) =>
        lane % ValuesPerWord * Vector<long>.Count + lane / ValuesPerWord * WordsPerValue;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int OffsetOfWord(int word) =>
        word / WordsPerValue * ValuesPerWord * Vector<long>.Count + word % WordsPerValue;

    // A matrix is transposed by swapping its two off-diagonal blocks, at each size of block.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Transpose(Span<Vector<ulong>> vectors)
    {
        SwapBlocks(vectors, blockBytes: 4, 0x00000000FFFFFFFF);
        SwapBlocks(vectors, blockBytes: 2, 0x0000FFFF0000FFFF);
        SwapBlocks(vectors, blockBytes: 1, 0x00FF00FF00FF00FF);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SwapBlocks(Span<Vector<ulong>> vectors, int blockBytes, ulong lowBlocks)
    {
        var distance = blockBytes / Unsafe.SizeOf<T>();
        var mask = new Vector<ulong>(lowBlocks);
        for (var first = 0; distance > 0 && first < vectors.Length; first += 2 * distance)
        {
            var rows = vectors.Slice(first, 2 * distance);
            for (var row = 0; row < distance; row++)
            {
                var difference = ((rows[row] >>> (BitsPerByte * blockBytes)) ^ rows[row + distance]) & mask;
                rows[row + distance] ^= difference;
                rows[row] ^= difference << (BitsPerByte * blockBytes);
            }
        }
    }
}
