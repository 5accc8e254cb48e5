using ReliabilityDsl.Analyses;
using ReliabilityDsl.Cli.Flags;
using ReliabilityDsl.Shards;

namespace ReliabilityDsl.Cli.Commands;

internal sealed class SimulateCommand() : CliCommand("simulate", "Estimate measures by discrete event simulation, with standard errors.")
{
    public override Flag[] Flags => [.. ModelFlags.All, .. QueryFlags.All, .. OutputFlags.All, .. SimulationFlags.All, ShardFlags.Shard];

    public override string[] Examples =>
    [
        "rel simulate plant.rel --measures availability --precision 0.0001",
        "rel simulate plant.rel --runs 1000 --horizon \"20 years\" --seed 7 --measures availability,b1",
        "rel simulate plant.rel --runs 1e6 --shard 2/8 -o shard-2.json",
    ];

    public override IReadOnlyList<Measure> Measures => MeasureCatalog.Probabilistic;

    public override ExitCode Run(CommandContext call)
    {
        var (output, shard) = (new OutputFlags(call), ShardFlags.Read(call));
        var model = ModelFlags.Load(call);
        var query = QueryFlags.Read(call, model);
        var options = SimulationFlags.Read(call, model.Source!.ConstantParser, query);
        if (shard is null)
        {
            output.Write(call.Terminal.RunWithProgress(watch => Analyzer.Simulate(model, query, options, watch)));
        }
        else
        {
            shard.Write(model, watch => ShardWriter.Simulate(model, query, options, shard.Shard, watch));
        }

        return ExitCode.Success;
    }
}
