using ReliabilityDsl.Asking;
using ReliabilityDsl.Cli.Flags;

namespace ReliabilityDsl.Cli.Commands;

internal sealed class StructureCommand() : Verb("structure", "Tell, without probabilities, if the structure is sound and what matters.")
{
    public override Flag[] Flags =>
    [
        .. ModelFlags.All,
        QueryFlags.Measures with { Meaning = "What to compute; by default an overview, which stops after 30 seconds." },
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

    public override ExitCode Run(Invocation call)
    {
        var output = new OutputFlags(call);
        var model = ModelFlags.Load(call);
        var query = VectorFlags.Apply(call, QueryFlags.Read(call, model), output);
        var options = MethodFlags.Read(call, model.Source!.Constants);
        output.Write(call.Terminal.Watching(watch => StructureAnalyzer.Run(model, query, options, watch)));
        return ExitCode.Done;
    }
}
