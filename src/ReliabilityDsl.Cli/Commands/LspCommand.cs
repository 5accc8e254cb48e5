using ReliabilityDsl.LanguageServer;

namespace ReliabilityDsl.Cli.Commands;

internal sealed class LspCommand() : CliCommand("lsp", "Serve an editor by the Language Server Protocol, on standard input and output.")
{
    public override CommandArgument? Argument => null;

    public override Flag[] Flags => [new("--stdio", null, "Changes nothing; some editors always pass it.")];

    public override string[] Examples => ["rel lsp"];

    // The protocol asks for code 1 if the editor leaves without a shutdown.
    public override ExitCode Run(CommandContext call) =>
        LspServer.Serve(call.Terminal.OpenInput(), call.Terminal.Output) ? ExitCode.Success : ExitCode.InvalidInput;
}
