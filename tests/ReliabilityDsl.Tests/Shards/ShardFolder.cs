using ReliabilityDsl.Shards;

namespace ReliabilityDsl.Tests.Shards;

/// <summary>Makes shards in a scratch folder, and merges them.</summary>
internal sealed class ShardFolder : IDisposable
{
    public const string Simulation = "simulate samples/water-works.rel --runs 100 --horizon 20000";
    public const string Sweep = "sweep samples/water-works.rel --vary repair=8:32:8";

    public Scratch Scratch { get; } = new();

    public static Rel Merge(params string[] words) => Rel.Run(["merge", .. words], []);

    public static ShardFile Read(string path) => ShardReader.Read(path, () => Stream.Null).Single().Content!;

    public string WriteShard(string command, string shard, string? name = null)
    {
        var path = Scratch.PathOf(name ?? $"{shard.Replace('/', '-')}.json");
        Assert.Empty(Rel.Run([.. Rel.Words(command), "--shard", shard, "-o", path], []).Succeeds().Output);
        return path;
    }

    public string[] WriteShards(string command, int count) =>
        [.. Enumerable.Range(1, count).Select(number => WriteShard(command, $"{number}/{count}"))];

    public void Dispose() => Scratch.Dispose();
}
