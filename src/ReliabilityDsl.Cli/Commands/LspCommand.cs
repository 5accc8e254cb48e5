using ReliabilityDsl.LanguageServer;

namespace ReliabilityDsl.Cli.Commands;

/// <summary><c>rel lsp</c> speaks the Language Server Protocol until the editor disconnects.</summary>
internal sealed class LspCommand()
    : CliCommand("lsp", "Run the language server for an editor, on standard input and output.")
{
    public override CommandArgument? Argument => null;

    public override Flag[] Flags => [new("--stdio", null, "Has no effect. Some editors always pass this flag.")];

    public override string[] Examples => ["rel lsp"];

    public override ExitCode Run(CommandContext context)
    {
        // The protocol requires exit code 1 if the editor disconnects without a shutdown request.
        var wasShutDown = LspServer.Serve(context.Terminal.OpenInput(), context.Terminal.Output);
        return wasShutDown ? ExitCode.Success : ExitCode.InvalidInput;
    }
}
