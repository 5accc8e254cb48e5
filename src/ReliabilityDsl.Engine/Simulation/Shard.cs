namespace ReliabilityDsl.Engine.Simulation;

/// <summary>One of the parts into which work is split for several machines.</summary>
/// <param name="Number">From 1 to <paramref name="Count"/>.</param>
/// <param name="Count">Of all the parts.</param>
internal readonly record struct Shard(int Number, int Count)
{
    public const int MaxCount = 1_000_000;

    public bool IsValid => Number >= 1 && Number <= Count && Count <= MaxCount;

    /// <summary>Its part of the work. The parts follow each other, and differ in size by one at most.</summary>
    public T[] ContiguousPartOf<T>(T[] work) => work[Border(Number - 1, work.Length)..Border(Number, work.Length)];

    /// <summary>
    /// Its part of work that comes in batches of one size, best kept whole, whose cost may rise along the way. Batches are dealt in turn
    /// while they go round, and the rest is cut into parts.
    /// </summary>
    public T[] RoundRobinPartOf<T>(T[] work, int batch)
    {
        var (rounds, first, count) = (work.Length / batch / Count, Number - 1, Count);
        var dealt = Enumerable.Range(0, rounds).SelectMany(round => work.Skip((round * count + first) * batch).Take(batch));
        return [.. dealt, .. ContiguousPartOf(work[(rounds * count * batch)..])];
    }

    public override string ToString() => FormattableString.Invariant($"{Number}/{Count}");

    private int Border(int shards, int length) => (int)(((long)shards * length + Count - 1) / Count);
}
