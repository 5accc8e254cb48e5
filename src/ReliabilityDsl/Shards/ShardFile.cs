using ReliabilityDsl.Engine;

namespace ReliabilityDsl.Shards;

/// <summary>
/// All that one shard stores but its checksum. These records' properties, in snake case, are the keys of its JSON. Released shards must
/// open in every later release: a change here needs a new <see cref="Format"/> and a migration.
/// </summary>
/// <param name="Format">The version of this layout.</param>
/// <param name="Shard">Its number. It comes early, so that a file that is cut short still tells which it was.</param>
/// <param name="Of">The number of shards.</param>
/// <param name="Job">What all of them share.</param>
internal sealed record ShardFile(int Format, int Shard, int Of, ShardJob Job)
{
    public const int LatestFormat = 1;

    /// <summary>The work of a simulation.</summary>
    public StoredTotals? Totals { get; init; }

    /// <summary>The work of a sweep.</summary>
    public StoredPoint[]? Points { get; init; }

    public static ShardFile For(Shard shard, ShardJob job) => new(LatestFormat, shard.Number, shard.Count, job);

    /// <summary>Two shards first differ at the same place in their lists.</summary>
    public Trait[] Traits() => [.. Job.Traits(), Trait.Number("the number of shards", Of), .. Totals?.Traits() ?? []];
}
