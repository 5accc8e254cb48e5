using ReliabilityDsl.Cli.Shell;
using ReliabilityDsl.Files;
using ReliabilityDsl.Loading;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Cli.Commands;

/// <summary><c>rel fmt</c> formats model files in place, or from standard input to standard output.</summary>
internal sealed class FormatCommand()
    : CliCommand("fmt", "Rewrite models in the standard layout. Comments and meaning are kept.")
{
    private static readonly Flag Check =
        new("--check", null, "Do not write. List the files that would change, and exit with code 1 if there are any.");

    public override CommandArgument Argument =>
        new("MODEL", "The model files, or - for standard input and output.", IsRepeatable: true);

    public override Flag[] Flags => [Check];

    public override string[] Examples => ["rel fmt plant.rel", "rel fmt --check models/*.rel", "rel fmt - < plant.rel"];

    public override ExitCode Run(CommandContext context)
    {
        if (context.Arguments.Count > 1 && context.Arguments.Contains("-"))
        {
            throw new RequestException("standard input (-) cannot be combined with other files");
        }

        // An error in one file does not stop the others. The highest exit code is returned.
        return Wildcards.Expand(context.Arguments).Max(path =>
        {
            context.Terminal.Cancellation.ThrowIfCancellationRequested();
            return CommandLine.RunAndReportErrors(context.Terminal, () => FormatFile(context, path));
        });
    }

    private static ExitCode FormatFile(CommandContext context, string path)
    {
        var file = FileContent.Read(path, context.Terminal.OpenInput);
        var formatted = ModelFormatter.Format(file);
        var isCheckOnly = context.Has(Check);
        if (path == "-" && !isCheckOnly)
        {
            context.Terminal.Output.Write(formatted);
            return ExitCode.Success;
        }

        if (file.Bytes.AsSpan().SequenceEqual(formatted))
        {
            return ExitCode.Success;
        }

        if (!isCheckOnly)
        {
            new OutputFile(path, []) { KeepsOwner = true }.Write(formatted);
        }

        var outcome = isCheckOnly ? "would be formatted" : "formatted";
        context.Terminal.Print(writer => new TextPage(writer).WriteLine($"{file.Name}: {outcome}"));
        return isCheckOnly ? ExitCode.InvalidInput : ExitCode.Success;
    }
}
