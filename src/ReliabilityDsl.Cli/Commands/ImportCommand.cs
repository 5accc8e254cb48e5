using ReliabilityDsl.Cli.Flags;
using ReliabilityDsl.FaultTrees;

namespace ReliabilityDsl.Cli.Commands;

/// <summary><c>rel import</c> translates a fault tree into the modelling language.</summary>
internal sealed class ImportCommand() : CliCommand("import", "Convert an Open-PSA fault tree to a .rel model.")
{
    public override CommandArgument Argument =>
        new("FILE", "The XML files of the fault tree, or - for standard input.", IsRepeatable: true);

    public override Flag[] Flags => [.. ModelFlags.All, OutputFlags.File];

    public override string[] Examples =>
    [
        "rel import cooling.xml",
        "rel import gates.xml data.xml -o plant.rel",
        "rel import cooling.xml --set system-mission-time=8760",
    ];

    public override ExitCode Run(CommandContext context)
    {
        var output = new OutputFlags(context);
        var text = OpenPsaImporter.ToRelText(ModelFlags.Load(context));
        output.Write(writer => writer.Write(text));
        return ExitCode.Success;
    }
}
