using ReliabilityDsl.Analyses;
using ReliabilityDsl.Cli.Flags;
using ReliabilityDsl.Shards;

namespace ReliabilityDsl.Cli.Commands;

/// <summary><c>rel sweep</c> runs a parameter sweep, or one shard of it.</summary>
internal sealed class SweepCommand()
    : CliCommand("sweep", "Analyze a model for each value of one or more parameters.")
{
    public override Flag[] Flags =>
        [SweepFlags.Vary, SweepFlags.Points, .. new AnalyzeCommand().Flags.Select(ForEachPoint), ShardFlags.Shard];

    public override string[] Examples =>
    [
        "rel sweep plant.rel --vary life=1000:5000:500",
        "rel sweep plant.rel --vary \"repair=8 hours,1 day,1 week\" --vary pumps=2:4:1 --measures availability",
        "rel sweep plant.rel --vary life=1000:5000:10 --shard auto -o shard-{k}-of-{n}.json",
    ];

    public override IReadOnlyList<Measure> Measures => Measure.All;

    public override ExitCode Run(CommandContext context)
    {
        var output = new OutputFlags(context);
        var shardOutput = ShardFlags.Read(context);
        var model = ModelFlags.Load(context);
        var grid = SweepFlags.Read(context, model);

        // A shard cannot know the format of the merged output, so lists of vectors have one length in all formats.
        var query = VectorFlags.Apply(context, QueryFlags.Read(context, model), output: null);
        var options = MethodFlags.Read(context, model.Source!.ConstantParser);
        if (shardOutput is null)
        {
            output.Write(context.Terminal.RunWithProgress(
                progress => new SweepRunner(model, grid, query, options, progress).Run()));
        }
        else
        {
            shardOutput.Write(
                model, progress => ShardWriter.Sweep(model, grid, query, options, shardOutput.Shard, progress));
        }

        return ExitCode.Success;
    }

    private static Flag ForEachPoint(Flag flag) => flag.Name == MethodFlags.MaxSeconds.Name
        ? flag with { Description = $"{flag.Description} Each point has its own limit." }
        : flag;
}
