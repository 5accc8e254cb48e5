using System.Text;
using System.Text.Json;
using ReliabilityDsl.Analyses;
using ReliabilityDsl.Engine;

namespace ReliabilityDsl.Shards;

/// <summary>Computes one shard of a command, and returns the bytes of its file.</summary>
internal static class ShardWriter
{
    // A file must fit in one array to be merged.
    private const int MaxRows = 4_000_000;

    public static byte[] Simulate(
        Model model, Query query, SimulationOptions options, Shard shard, ProgressAndCancellation control)
    {
        var job = ShardJob.From(model, query, options);
        var (values, totals) = Analyzer.SimulateShard(model, query, options, shard, control);
        return Serialize(ShardFile.For(shard, job) with { Totals = StoredTotals.From(values, totals) });
    }

    public static byte[] Sweep(
        Model model, SweepGrid grid, Query query, AnalysisOptions options, Shard shard, ProgressAndCancellation control)
    {
        var job = ShardJob.From(model, query, options.Sampling) with { Sweep = StoredSweep.From(grid, options) };
        var analyzed = new SweepRunner(model, grid, query, options, control).AnalyzePoints(shard, MaxRows);
        return Serialize(ShardFile.For(shard, job) with { Points = Array.ConvertAll(analyzed, StoredPoint.From) });
    }

    public static byte[] Uncertainty(
        Model model, Query query, UncertaintyOptions options, Shard shard, ProgressAndCancellation control)
    {
        var study = new UncertaintyStudy(model, query, options, control);
        var replicates = new UncertaintyRunner(study, control).RunShard(shard, acceptsPart: false);

        // A precision applies to the simulation of each draw, so it needs nothing from the other shards.
        var sampling =
            options.Analysis.Sampling with { Seed = options.Seed, Precision = null, RelativePrecision = null };
        var job = ShardJob.From(model, query, sampling) with
        {
            Uncertainty = StoredUncertainty.From(study.Design.DrawCount, options.Analysis),
        };
        return Serialize(
            ShardFile.For(shard, job) with { Replicates = Array.ConvertAll(replicates, StoredReplicate.From) });
    }

    public static byte[] Serialize(ShardFile file)
    {
        // The checksum covers all keys but its own, so it is added last, before the closing brace.
        var json = JsonSerializer.SerializeToUtf8Bytes(file, ShardJson.Options);
        var ending = Encoding.ASCII.GetBytes($",\n \"checksum\": \"{ShardScan.Scan(json).Checksum}\"\n}}\n");
        return [.. json.AsSpan()[..^"\n}".Length], .. ending];
    }
}
