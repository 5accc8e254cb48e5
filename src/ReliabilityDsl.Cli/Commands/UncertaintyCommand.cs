using ReliabilityDsl.Analyses;
using ReliabilityDsl.Cli.Flags;
using ReliabilityDsl.Loading;
using ReliabilityDsl.Shards;

namespace ReliabilityDsl.Cli.Commands;

/// <summary><c>rel uncertainty</c> propagates the uncertainty of the parameters, or runs one shard of that.</summary>
internal sealed class UncertaintyCommand()
    : CliCommand("uncertainty", "Show how sure the results are, and which uncertain param matters most.")
{
    private static readonly Flag Draws = new(
        "--draws", "N", "The number of draws of the params. Default: 10,000, or fewer if each needs its own analysis.");

    private static readonly Flag Quantiles =
        new("--quantiles", "LIST", "The probabilities of the quantiles. Default: 0.05,0.5,0.95.");

    public override Flag[] Flags => [Draws, Quantiles, .. new AnalyzeCommand().Flags, ShardFlags.Shard];

    public override string[] Examples =>
    [
        "rel uncertainty handbook.rel",
        "rel uncertainty handbook.rel --measures unavailability,criticality --draws 20000 --quantiles 0.1,0.9",
        "rel uncertainty handbook.rel --draws 40000 --shard 2/8 -o shard-2.json",
    ];

    public override IReadOnlyList<Measure> Measures => Measure.All;

    public override ExitCode Run(CommandContext context)
    {
        var output = new OutputFlags(context);
        var shardOutput = ShardFlags.Read(context);
        var model = ModelFlags.Load(context);
        var parser = model.Source!.ConstantParser;
        var query = VectorFlags.Apply(context, QueryFlags.Read(context, model), output: null) with
        {
            Quantiles = [.. context.GetValues(Quantiles, text => ConstantParser.ParseList(text, parser.ParseNumber))
                .SelectMany(list => list)],
        };
        var analysis = MethodFlags.Read(context, parser);
        var options = new UncertaintyOptions
        {
            Draws = context.GetValue(Draws, text => SimulationFlags.ParseInteger(text, parser)),
            Seed = analysis.Sampling.Seed,
            Threads = analysis.Sampling.Threads,
            MaxSeconds = analysis.Sampling.MaxSeconds,
            Analysis = analysis,
        };
        if (shardOutput is null)
        {
            output.Write(
                context.Terminal.RunWithProgress(progress => UncertaintyRunner.Run(model, query, options, progress)));
        }
        else
        {
            shardOutput.Write(
                model, progress => ShardWriter.Uncertainty(model, query, options, shardOutput.Shard, progress));
        }

        return ExitCode.Success;
    }
}
