using ReliabilityDsl.Analyses;
using ReliabilityDsl.Cli.Flags;

namespace ReliabilityDsl.Cli.Commands;

internal sealed class AnalyzeCommand() : CliCommand("analyze", "Compute the system's figures, and which components matter most.")
{
    public override Flag[] Flags => [.. ModelFlags.All, .. QueryFlags.All, VectorFlags.Limit, .. OutputFlags.All, .. MethodFlags.All];

    public override string[] Examples =>
    [
        "rel analyze plant.rel",
        "rel analyze plant.rel --measures availability,birnbaum --levels 100",
        "rel analyze plant.rel --measures reliability --at \"0:2 years:30 days\" --format csv -o life.csv",
    ];

    public override IReadOnlyList<Measure> Measures => Measure.All;

    public override ExitCode Run(CommandContext call)
    {
        var output = new OutputFlags(call);
        var model = ModelFlags.Load(call);
        var (query, options) = (QueryFlags.Read(call, model), MethodFlags.Read(call, model.Source!.ConstantParser));
        query = VectorFlags.Apply(call, query, output);
        output.Write(call.Terminal.RunWithProgress(watch => Analyzer.Run(model, query, options, watch)));
        return ExitCode.Success;
    }
}
