using ReliabilityDsl.Analyses;
using ReliabilityDsl.Cli.Flags;

namespace ReliabilityDsl.Cli.Commands;

/// <summary><c>rel verify</c> finds each value by independent methods, and fails if they disagree.</summary>
internal sealed class VerifyCommand()
    : CliCommand("verify", "Compare the formula, the computed value and a simulation.")
{
    public override Flag[] Flags =>
        [.. ModelFlags.All, .. QueryFlags.All, .. OutputFlags.All, .. SimulationFlags.All, .. MethodFlags.Limits];

    public override string[] Examples =>
        ["rel verify plant.rel", "rel verify plant.rel --measures availability --at 10,100 --runs 1e5"];

    public override IReadOnlyList<Measure> Measures => MeasureCatalog.Probabilistic;

    public override ExitCode Run(CommandContext context)
    {
        var output = new OutputFlags(context);
        var model = ModelFlags.Load(context);
        var query = QueryFlags.Read(context, model);
        var parser = model.Source!.ConstantParser;
        var simulation = SimulationFlags.Read(context, parser, query);
        var limits = MethodFlags.ReadLimits(context, parser);
        simulation = simulation with { MaxSeconds = MethodFlags.GetSimulationSeconds(limits) };
        var verification =
            context.Terminal.RunWithProgress(progress => Verifier.Run(model, query, simulation, limits, progress));
        output.Write(verification);
        return verification.Agrees ? ExitCode.Success : ExitCode.Disagreement;
    }
}
