using ReliabilityDsl.Engine;

namespace ReliabilityDsl.Shards;

/// <summary>
/// The content of a shard file, except its checksum. The properties of this record and of the records in it, in snake
/// case, are the JSON keys, so they must not be renamed. Every later release must read released shards: a change needs
/// a new <see cref="Format"/> and a migration.
/// </summary>
/// <param name="Format">The version of the file format.</param>
/// <param name="Shard">The number of the shard. It comes early, so that a truncated file still has it.</param>
/// <param name="Of">The number of shards.</param>
/// <param name="Job">The command, which is the same in all shards.</param>
internal sealed record ShardFile(int Format, int Shard, int Of, ShardJob Job)
{
    public const int LatestFormat = 1;

    /// <summary>The results of a simulation.</summary>
    public StoredTotals? Totals { get; init; }

    /// <summary>The results of a sweep.</summary>
    public StoredPoint[]? Points { get; init; }

    /// <summary>The results of an uncertainty analysis.</summary>
    public StoredReplicate[]? Replicates { get; init; }

    public static ShardFile For(Shard shard, ShardJob job) => new(LatestFormat, shard.Number, shard.Count, job);

    /// <summary>Lists what must be equal in all shards. Two lists are aligned up to their first difference.</summary>
    public JobProperty[] ListProperties() =>
        [.. Job.ListProperties(), JobProperty.Number("the number of shards", Of), .. Totals?.ListProperties() ?? []];
}
