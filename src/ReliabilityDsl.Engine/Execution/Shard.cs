namespace ReliabilityDsl.Engine;

/// <summary>One of the parts into which work is split for several machines.</summary>
/// <param name="Number">The number of this shard, from 1 to <paramref name="Count"/>.</param>
/// <param name="Count">The number of all shards.</param>
internal readonly record struct Shard(int Number, int Count)
{
    public const int MaxCount = 1_000_000;

    public bool IsValid => Number >= 1 && Number <= Count && Count <= MaxCount;

    /// <summary>Returns this shard's items. The parts are consecutive, and differ in size by at most one.</summary>
    public T[] ContiguousPartOf<T>(T[] work) =>
        work[EndOfShard(Number - 1, work.Length)..EndOfShard(Number, work.Length)];

    /// <summary>
    /// Returns this shard's items of work whose batches should stay together, and whose cost may rise from batch to
    /// batch. The shards take batches in turn while there is one for each. The rest is split into contiguous parts.
    /// </summary>
    public T[] RoundRobinPartOf<T>(T[] work, int batchSize)
    {
        var rounds = work.Length / batchSize / Count;
        var items = new List<T>();
        for (var round = 0; round < rounds; round++)
        {
            items.AddRange(work.Skip((round * Count + Number - 1) * batchSize).Take(batchSize));
        }

        return [.. items, .. ContiguousPartOf(work[(rounds * Count * batchSize)..])];
    }

    public override string ToString() => FormattableString.Invariant($"{Number}/{Count}");

    private int EndOfShard(int number, int length) => (int)(((long)number * length + Count - 1) / Count);
}
