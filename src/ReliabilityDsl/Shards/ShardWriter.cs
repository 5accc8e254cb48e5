using System.Text;
using System.Text.Json;
using ReliabilityDsl.Analyses;
using ReliabilityDsl.Engine;

namespace ReliabilityDsl.Shards;

/// <summary>Does one shard of a command's work, and gives the bytes of its file.</summary>
internal static class ShardWriter
{
    // A file must fit in one array to be merged.
    private const int MostRows = 4_000_000;

    public static byte[] Simulate(Model model, Query query, SimulationOptions options, Shard shard, ProgressAndCancellation watch)
    {
        var job = ShardJob.Of(model, query, options);
        var (values, totals) = Analyzer.SimulateShard(model, query, options, shard, watch);
        return Bytes(ShardFile.For(shard, job) with { Totals = StoredTotals.Of(values, totals) });
    }

    public static byte[] Sweep(Model model, SweepGrid points, Query query, AnalysisOptions options, Shard shard, ProgressAndCancellation watch)
    {
        var job = ShardJob.Of(model, query, options.Sampling) with { Sweep = StoredSweep.Of(points, options) };
        var visited = new SweepRunner(model, points, query, options, watch).AnalyzePoints(shard, MostRows);
        return Bytes(ShardFile.For(shard, job) with { Points = Array.ConvertAll(visited, StoredPoint.Of) });
    }

    public static byte[] Bytes(ShardFile file)
    {
        // The checksum covers all keys but its own, so it is added last, before the closing brace.
        var json = JsonSerializer.SerializeToUtf8Bytes(file, ShardJson.Spelling);
        var ending = Encoding.ASCII.GetBytes($",\n \"checksum\": \"{ShardScan.Of(json).Checksum}\"\n}}\n");
        return [.. json.AsSpan()[..^"\n}".Length], .. ending];
    }
}
