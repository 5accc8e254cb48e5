using ReliabilityDsl.Cli.Flags;
using ReliabilityDsl.Cli.Shell;
using ReliabilityDsl.Shards;

namespace ReliabilityDsl.Cli.Commands;

/// <summary><c>rel merge</c> checks that a set of shards is complete, and combines their results.</summary>
internal sealed class MergeCommand()
    : CliCommand("merge", "Merge the shards of simulate, sweep or uncertainty into one set of results.")
{
    public override CommandArgument Argument =>
        new("FILE", "All shard files, in any order, or - for standard input.", IsRepeatable: true);

    public override Flag[] Flags => OutputFlags.All;

    public override string[] Examples =>
        ["rel merge shard-1.json shard-2.json", "rel merge shard-*.json --format csv -o rows.csv"];

    public override ExitCode Run(CommandContext context)
    {
        var output = new OutputFlags(context);
        var paths = Wildcards.Expand(context.Arguments);
        OutputFlags.RejectOverwriting(context, [.. paths]);
        var files = paths.SelectMany(path => ShardReader.Read(path, context.Terminal.OpenInput));
        var shards = ShardSetValidator.Validate([.. files]);
        var model = shards[0].Job.Model.Load();
        context.Terminal.Report(model.Warnings);
        output.Write(context.Terminal.RunWithProgress(progress => ShardMerger.Merge(shards, model, progress)));
        return ExitCode.Success;
    }
}
