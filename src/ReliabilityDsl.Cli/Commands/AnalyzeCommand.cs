using ReliabilityDsl.Analyses;
using ReliabilityDsl.Cli.Flags;

namespace ReliabilityDsl.Cli.Commands;

/// <summary><c>rel analyze</c> computes measures exactly, or by sampling if the model is too large.</summary>
internal sealed class AnalyzeCommand()
    : CliCommand("analyze", "Compute availability, reliability, component importance and other measures.")
{
    public override Flag[] Flags =>
        [.. ModelFlags.All, .. QueryFlags.All, VectorFlags.Limit, .. OutputFlags.All, .. MethodFlags.All];

    public override string[] Examples =>
    [
        "rel analyze plant.rel",
        "rel analyze plant.rel --measures availability,birnbaum --levels 100",
        "rel analyze plant.rel --measures reliability --at \"0:2 years:30 days\" --format csv -o life.csv",
    ];

    public override IReadOnlyList<Measure> Measures => Measure.All;

    public override ExitCode Run(CommandContext context)
    {
        var output = new OutputFlags(context);
        var model = ModelFlags.Load(context);
        var query = QueryFlags.Read(context, model);
        var options = MethodFlags.Read(context, model.Source!.ConstantParser);
        query = VectorFlags.Apply(context, query, output);
        output.Write(context.Terminal.RunWithProgress(progress => Analyzer.Run(model, query, options, progress)));
        return ExitCode.Success;
    }
}
