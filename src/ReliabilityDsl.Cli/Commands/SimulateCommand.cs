using ReliabilityDsl.Analyses;
using ReliabilityDsl.Cli.Flags;
using ReliabilityDsl.Shards;

namespace ReliabilityDsl.Cli.Commands;

/// <summary><c>rel simulate</c> runs a discrete-event simulation, or one shard of it.</summary>
internal sealed class SimulateCommand()
    : CliCommand("simulate", "Estimate measures by Monte Carlo simulation, with standard errors.")
{
    public override Flag[] Flags =>
    [
        .. ModelFlags.All, .. QueryFlags.All, QueryFlags.Quantiles, .. OutputFlags.All, .. SimulationFlags.All,
        MethodFlags.MaxSeconds, ShardFlags.Shard,
    ];

    public override string[] Examples =>
    [
        "rel simulate plant.rel --measures availability --precision 0.0001",
        "rel simulate plant.rel --runs 1000 --horizon \"20 years\" --seed 7 --measures availability,b1",
        "rel simulate plant.rel --over \"0:1 year\" --quantiles 0.1,0.5,0.9",
        "rel simulate plant.rel --runs 1e6 --shard 2/8 -o shard-2.json",
    ];

    public override IReadOnlyList<Measure> Measures => MeasureCatalog.Probabilistic;

    public override ExitCode Run(CommandContext context)
    {
        var output = new OutputFlags(context);
        var shardOutput = ShardFlags.Read(context);
        var model = ModelFlags.Load(context);
        var query = QueryFlags.Read(context, model);
        var parser = model.Source!.ConstantParser;
        var limits = MethodFlags.ReadLimits(context, parser);
        var options = SimulationFlags.Read(context, parser, query) with { MaxSeconds = limits.MaxSeconds };
        if (shardOutput is null)
        {
            output.Write(
                context.Terminal.RunWithProgress(progress => Analyzer.Simulate(model, query, options, progress)));
        }
        else
        {
            shardOutput.Write(
                model, progress => ShardWriter.Simulate(model, query, options, shardOutput.Shard, progress));
        }

        return ExitCode.Success;
    }
}
