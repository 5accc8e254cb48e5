using ReliabilityDsl.Analyses;
using ReliabilityDsl.Cli.Flags;

namespace ReliabilityDsl.Cli.Commands;

/// <summary><c>rel structure</c> computes the measures that depend only on the structure function.</summary>
internal sealed class StructureCommand()
    : CliCommand("structure", "Find cut sets, path sets, coherence and structural importance.")
{
    public override Flag[] Flags =>
    [
        .. ModelFlags.All,
        QueryFlags.Measures with
        {
            Description = "The measures to compute. Default: an overview, with a time limit of 30 seconds.",
        },
        QueryFlags.Levels, QueryFlags.Component, QueryFlags.Joint, VectorFlags.Limit,
        .. OutputFlags.All, .. MethodFlags.Limits,
    ];

    public override string[] Examples =>
    [
        "rel structure plant.rel",
        "rel structure plant.rel --measures cut-vector --levels 100 --limit 500",
        "rel structure plant.rel --measures critical-vector --component pump",
        "rel structure plant.rel --measures jsim",
    ];

    public override IReadOnlyList<Measure> Measures => StructureAnalyzer.Measures;

    public override ExitCode Run(CommandContext context)
    {
        var output = new OutputFlags(context);
        var model = ModelFlags.Load(context);
        var query = VectorFlags.Apply(context, QueryFlags.Read(context, model), output);
        var options = MethodFlags.Read(context, model.Source!.ConstantParser);
        output.Write(
            context.Terminal.RunWithProgress(progress => StructureAnalyzer.Run(model, query, options, progress)));
        return ExitCode.Success;
    }
}
