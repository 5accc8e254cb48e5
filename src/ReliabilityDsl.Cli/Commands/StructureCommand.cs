using ReliabilityDsl.Analyses;
using ReliabilityDsl.Cli.Flags;

namespace ReliabilityDsl.Cli.Commands;

internal sealed class StructureCommand() : CliCommand("structure", "Tell, without probabilities, if the structure is sound and what matters.")
{
    public override Flag[] Flags =>
    [
        .. ModelFlags.All,
        QueryFlags.Measures with { Description = "What to compute; by default an overview, which stops after 30 seconds." },
        QueryFlags.Levels, QueryFlags.Component, QueryFlags.Joint, VectorFlags.Limit, .. OutputFlags.All, .. MethodFlags.Limits,
    ];

    public override string[] Examples =>
    [
        "rel structure plant.rel",
        "rel structure plant.rel --measures cut-vector --levels 100 --limit 500",
        "rel structure plant.rel --measures critical-vector --component pump",
        "rel structure plant.rel --measures jsim",
    ];

    public override IReadOnlyList<Measure> Measures => StructureAnalyzer.Measures;

    public override ExitCode Run(CommandContext call)
    {
        var output = new OutputFlags(call);
        var model = ModelFlags.Load(call);
        var query = VectorFlags.Apply(call, QueryFlags.Read(call, model), output);
        var options = MethodFlags.Read(call, model.Source!.ConstantParser);
        output.Write(call.Terminal.RunWithProgress(watch => StructureAnalyzer.Run(model, query, options, watch)));
        return ExitCode.Success;
    }
}
