using ReliabilityDsl.Cli.Shell;
using ReliabilityDsl.Files;
using ReliabilityDsl.Loading;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Cli.Commands;

internal sealed class FormatCommand() : Verb("fmt", "Rewrite models in the one canonical layout, keeping comments and meaning.")
{
    private static readonly Flag Check = new("--check", null, "Change nothing; name each file that would change, and exit with code 1.");

    public override Operand Operand => new("MODEL", "The models' files, or - for standard input and output.", Repeats: true);

    public override Flag[] Flags => [Check];

    public override string[] Examples => ["rel fmt plant.rel", "rel fmt --check models/*.rel", "rel fmt - < plant.rel"];

    public override ExitCode Run(Invocation call)
    {
        if (call.Operands.Count > 1 && call.Operands.Contains("-"))
        {
            throw new RequestException("- does not go with other files");
        }

        // A file that fails does not stop the others.
        return call.Operands.Max(path =>
        {
            call.Terminal.Cancellation.ThrowIfCancellationRequested();
            return CommandLine.Attempt(call.Terminal, () => Format(call, path));
        });
    }

    private static ExitCode Format(Invocation call, string path)
    {
        var file = FileContent.Read(path, call.Terminal.OpenInput);
        var after = CanonicalForm.Of(file);
        var isChecking = call.Has(Check);
        if (path == "-" && !isChecking)
        {
            call.Terminal.Output.Write(after);
            return ExitCode.Done;
        }

        if (file.Bytes.AsSpan().SequenceEqual(after))
        {
            return ExitCode.Done;
        }

        if (!isChecking)
        {
            new OutputFile(path, []).Write(after);
        }

        call.Terminal.Print(writer => new Page(writer).Line($"{file.Name}: {(isChecking ? "would be formatted" : "formatted")}"));
        return isChecking ? ExitCode.WrongModel : ExitCode.Done;
    }
}
