using ReliabilityDsl.Cli.Shell;
using ReliabilityDsl.Files;
using ReliabilityDsl.Loading;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Cli.Commands;

internal sealed class FormatCommand() : CliCommand("fmt", "Rewrite models in the one canonical layout, keeping comments and meaning.")
{
    private static readonly Flag Check = new("--check", null, "Change nothing; name each file that would change, and exit with code 1.");

    public override CommandArgument Argument => new("MODEL", "The models' files, or - for standard input and output.", IsRepeatable: true);

    public override Flag[] Flags => [Check];

    public override string[] Examples => ["rel fmt plant.rel", "rel fmt --check models/*.rel", "rel fmt - < plant.rel"];

    public override ExitCode Run(CommandContext call)
    {
        if (call.Arguments.Count > 1 && call.Arguments.Contains("-"))
        {
            throw new RequestException("- does not go with other files");
        }

        // A file that fails does not stop the others.
        return call.Arguments.Max(path =>
        {
            call.Terminal.Cancellation.ThrowIfCancellationRequested();
            return CommandLine.RunAndReportErrors(call.Terminal, () => Format(call, path));
        });
    }

    private static ExitCode Format(CommandContext call, string path)
    {
        var file = FileContent.Read(path, call.Terminal.OpenInput);
        var after = ModelFormatter.Format(file);
        var isChecking = call.Has(Check);
        if (path == "-" && !isChecking)
        {
            call.Terminal.Output.Write(after);
            return ExitCode.Success;
        }

        if (file.Bytes.AsSpan().SequenceEqual(after))
        {
            return ExitCode.Success;
        }

        if (!isChecking)
        {
            new OutputFile(path, []).Write(after);
        }

        call.Terminal.Print(writer => new TextPage(writer).WriteLine($"{file.Name}: {(isChecking ? "would be formatted" : "formatted")}"));
        return isChecking ? ExitCode.InvalidInput : ExitCode.Success;
    }
}
