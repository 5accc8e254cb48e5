using System.Runtime.InteropServices;

namespace ReliabilityDsl.Engine;

/// <summary>Numbers distinct sequences of integers, in the order in which they are first added.</summary>
internal sealed class SequenceIndex
{
    private readonly Dictionary<int[], int> indices = new(new SequenceComparer());
    private readonly List<int[]> sequences = [];

    public int Count => sequences.Count;

    public int[] this[int index] => sequences[index];

    public int GetOrAdd(params ReadOnlySpan<int> sequence)
    {
        if (!indices.GetAlternateLookup<ReadOnlySpan<int>>().TryGetValue(sequence, out var index))
        {
            index = sequences.Count;
            sequences.Add(sequence.ToArray());
            indices.Add(sequences[index], index);
        }

        return index;
    }

    public void Clear()
    {
        indices.Clear();
        sequences.Clear();
    }

    private sealed class SequenceComparer
        : IEqualityComparer<int[]>, IAlternateEqualityComparer<ReadOnlySpan<int>, int[]>
    {
        public bool Equals(int[]? x, int[]? y) => x.AsSpan().SequenceEqual(y);

        public bool Equals(ReadOnlySpan<int> alternate, int[] other) => alternate.SequenceEqual(other);

        public int GetHashCode(int[] obj) => GetHashCode(obj.AsSpan());

        public int GetHashCode(ReadOnlySpan<int> alternate)
        {
            var hash = default(HashCode);
            hash.AddBytes(MemoryMarshal.AsBytes(alternate));
            return hash.ToHashCode();
        }

        public int[] Create(ReadOnlySpan<int> alternate) => alternate.ToArray();
    }
}
