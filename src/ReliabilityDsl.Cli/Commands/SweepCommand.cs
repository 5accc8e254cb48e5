using ReliabilityDsl.Analyses;
using ReliabilityDsl.Cli.Flags;
using ReliabilityDsl.Shards;

namespace ReliabilityDsl.Cli.Commands;

internal sealed class SweepCommand() : CliCommand("sweep", "Analyze the model at each value of one or more params.")
{
    public override Flag[] Flags => [SweepFlags.Vary, .. new AnalyzeCommand().Flags, ShardFlags.Shard];

    public override string[] Examples =>
    [
        "rel sweep plant.rel --vary life=1000:5000:500",
        "rel sweep plant.rel --vary \"repair=8 hours,1 day,1 week\" --vary pumps=2:4:1 --measures availability --levels 100",
        "rel sweep plant.rel --vary life=1000:5000:10 --shard auto -o shard-{k}-of-{n}.json",
    ];

    public override IReadOnlyList<Measure> Measures => Measure.All;

    public override ExitCode Run(CommandContext call)
    {
        var (output, shard) = (new OutputFlags(call), ShardFlags.Read(call));
        var model = ModelFlags.Load(call);
        var points = SweepFlags.Read(call, model);

        // A shard cannot know the format of its merge, so the lists are as long for a table as for any other.
        var query = VectorFlags.Apply(call, QueryFlags.Read(call, model), output: null);
        var options = MethodFlags.Read(call, model.Source!.ConstantParser);
        if (shard is null)
        {
            output.Write(call.Terminal.RunWithProgress(watch => new SweepRunner(model, points, query, options, watch).Run()));
        }
        else
        {
            shard.Write(model, watch => ShardWriter.Sweep(model, points, query, options, shard.Shard, watch));
        }

        return ExitCode.Success;
    }
}
