using ReliabilityDsl.Analyses;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Shards;

/// <summary>Merges all shards of a job into the results that one machine would have given.</summary>
internal static class ShardMerger
{
    /// <param name="shards">The shards, as <see cref="ShardSetValidator"/> returns them.</param>
    /// <param name="model">The model of their job.</param>
    /// <param name="control">Reports progress and cancels the merge.</param>
    public static IPrintable Merge(ShardFile[] shards, Model model, ProgressAndCancellation control)
    {
        var job = shards[0].Job;
        if (job.Uncertainty is { } uncertainty)
        {
            var options = uncertainty.ToOptions(job.ToOptions());
            return MergeReplicates(shards, new UncertaintyStudy(model, job.Query.ToQuery(), options, control));
        }

        if (job.Sweep is null)
        {
            var totals = Array.ConvertAll(shards, shard => shard.Totals?.ToTotals() ?? throw CreateMismatchError());
            return Analyzer.Merge(
                model, job.Query.ToQuery(), job.ToOptions(), shards[0].Totals!.ToValues(), totals, control);
        }

        var grid = job.Sweep.ToGrid(model);
        StoredPoint[] analyzed = [.. shards.SelectMany(shard => shard.Points ?? throw CreateMismatchError())];
        if (!analyzed.Select(point => point.Point).Order().SequenceEqual(Enumerable.Range(0, grid.Count)))
        {
            throw CreateMismatchError();
        }

        var table = new ResultTable();
        var results = Array.ConvertAll(analyzed, point => point.ToPoint(table));
        return SweepAssembler.Assemble(model, grid, job.Query.ToQuery(), results);
    }

    private static UncertaintyAnalysis MergeReplicates(ShardFile[] shards, UncertaintyStudy study)
    {
        var stored = shards.SelectMany(shard => shard.Replicates ?? throw CreateMismatchError());
        var replicates = stored.Select(replicate => replicate.ToSummary()).ToArray();
        var expected = Enumerable.Range(0, study.Design.ReplicateCount);
        return replicates.Select(replicate => replicate.Index).SequenceEqual(expected)
            && Array.TrueForAll(replicates, replicate => replicate.Numbers.Length == study.Design.Offsets[^1])
                ? UncertaintyAssembler.Assemble(study, replicates)
                : throw CreateMismatchError();
    }

    private static ModelException CreateMismatchError() =>
        new("the results in these shards do not fit the command that they describe");
}
