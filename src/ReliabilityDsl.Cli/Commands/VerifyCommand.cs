using ReliabilityDsl.Analyses;
using ReliabilityDsl.Cli.Flags;

namespace ReliabilityDsl.Cli.Commands;

internal sealed class VerifyCommand() : CliCommand("verify", "Set closed form, computed value and simulation side by side.")
{
    public override Flag[] Flags =>
        [.. ModelFlags.All, .. QueryFlags.All, .. OutputFlags.All, .. SimulationFlags.All, .. MethodFlags.Limits];

    public override string[] Examples => ["rel verify plant.rel", "rel verify plant.rel --measures availability --at 10,100 --runs 1e5"];

    public override IReadOnlyList<Measure> Measures => MeasureCatalog.Probabilistic;

    public override ExitCode Run(CommandContext call)
    {
        var output = new OutputFlags(call);
        var model = ModelFlags.Load(call);
        var (query, constants) = (QueryFlags.Read(call, model), model.Source!.ConstantParser);
        var (simulation, limits) = (SimulationFlags.Read(call, constants, query), MethodFlags.ReadLimits(call, constants));
        var verification = call.Terminal.RunWithProgress(watch => Verifier.Run(model, query, simulation, limits, watch));
        output.Write(verification);
        return verification.Agrees ? ExitCode.Success : ExitCode.Disagreement;
    }
}
