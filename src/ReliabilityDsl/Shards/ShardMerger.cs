using ReliabilityDsl.Analyses;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Shards;

/// <summary>Joins all the shards of a run into the answer that the run would have given on one machine.</summary>
internal static class ShardMerger
{
    /// <param name="shards">As the <see cref="ShardSetValidator"/> gives them.</param>
    /// <param name="model">That of their job.</param>
    /// <param name="watch">Stops the work.</param>
    public static IPrintable Merge(ShardFile[] shards, Model model, ProgressAndCancellation watch)
    {
        var job = shards[0].Job;
        if (job.Sweep is null)
        {
            var totals = Array.ConvertAll(shards, shard => shard.Totals?.ToTotals() ?? throw Misfit());
            return Analyzer.Merge(model, job.Query.ToQuery(), job.ToOptions(), shards[0].Totals!.ToValues(), totals, watch);
        }

        var points = job.Sweep.ToPoints(model);
        StoredPoint[] visited = [.. shards.SelectMany(shard => shard.Points ?? throw Misfit())];
        var table = new ResultTable();
        return visited.Select(point => point.Point).Order().SequenceEqual(Enumerable.Range(0, points.Count))
            ? SweepAssembler.Assemble(model, points, job.Query.ToQuery(), Array.ConvertAll(visited, point => point.ToPoint(table)))
            : throw Misfit();
    }

    private static ModelException Misfit() => new("the work in these shards does not fit the command that they describe");
}
