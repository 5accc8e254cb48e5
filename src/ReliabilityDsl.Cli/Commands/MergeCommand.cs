using ReliabilityDsl.Cli.Flags;
using ReliabilityDsl.Shards;

namespace ReliabilityDsl.Cli.Commands;

internal sealed class MergeCommand() : CliCommand("merge", "Join the shards of a simulation or a sweep into the rows of a single run.")
{
    public override CommandArgument Argument => new("FILE", "Every shard, in any order, or - for standard input.", IsRepeatable: true);

    public override Flag[] Flags => OutputFlags.All;

    public override string[] Examples => ["rel merge shard-1.json shard-2.json", "rel merge shard-*.json --format csv -o rows.csv"];

    public override ExitCode Run(CommandContext call)
    {
        var output = new OutputFlags(call);
        var shards = ShardSetValidator.Take([.. call.Arguments.SelectMany(path => ShardReader.Read(path, call.Terminal.OpenInput))]);
        var model = shards[0].Job.Model.Load();
        call.Terminal.Report(model.Warnings);
        output.Write(call.Terminal.RunWithProgress(watch => ShardMerger.Merge(shards, model, watch)));
        return ExitCode.Success;
    }
}
