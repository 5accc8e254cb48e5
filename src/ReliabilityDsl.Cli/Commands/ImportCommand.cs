using ReliabilityDsl.Cli.Flags;

namespace ReliabilityDsl.Cli.Commands;

/// <summary><c>rel import</c> translates a fault tree into the modelling language.</summary>
internal sealed class ImportCommand() : CliCommand("import", "Convert an Open-PSA or Galileo fault tree to .rel.")
{
    public override CommandArgument Argument =>
        new("FILE", "The XML files or the .dft file of the fault tree, or - for standard input.", IsRepeatable: true);

    public override Flag[] Flags => [.. ModelFlags.All, OutputFlags.File];

    public override string[] Examples =>
    [
        "rel import cooling.xml",
        "rel import pumps.dft",
        "rel import gates.xml data.xml -o plant.rel",
        "rel import cooling.xml --set system-mission-time=8760",
    ];

    public override ExitCode Run(CommandContext context)
    {
        var output = new OutputFlags(context);
        var text = ModelFormats.Import(ModelFlags.Load(context));
        output.Write(writer => writer.Write(text));
        return ExitCode.Success;
    }
}
