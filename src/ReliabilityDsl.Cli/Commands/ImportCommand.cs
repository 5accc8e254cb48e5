using ReliabilityDsl.Cli.Flags;
using ReliabilityDsl.FaultTrees;

namespace ReliabilityDsl.Cli.Commands;

internal sealed class ImportCommand() : CliCommand("import", "Print an Open-PSA fault tree as a .rel model.")
{
    public override CommandArgument Argument => new("FILE", "The tree's XML files, or - for standard input.", IsRepeatable: true);

    public override Flag[] Flags => [.. ModelFlags.All, OutputFlags.File];

    public override string[] Examples =>
    [
        "rel import cooling.xml",
        "rel import gates.xml data.xml -o plant.rel",
        "rel import cooling.xml --set system-mission-time=8760",
    ];

    public override ExitCode Run(CommandContext call)
    {
        var output = new OutputFlags(call);
        var text = OpenPsaImporter.ToRelText(ModelFlags.Load(call));
        output.Write(writer => writer.Write(text));
        return ExitCode.Success;
    }
}
