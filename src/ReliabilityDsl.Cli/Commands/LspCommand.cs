using System.Globalization;
using ReliabilityDsl.LanguageServer;

namespace ReliabilityDsl.Cli.Commands;

/// <summary><c>rel lsp</c> speaks the Language Server Protocol until the editor disconnects.</summary>
internal sealed class LspCommand()
    : CliCommand("lsp", "Run the language server for an editor, on standard input and output.")
{
    private static readonly Flag Stdio = new("--stdio", null, "Has no effect. Some editors always pass this flag.");

    // The protocol recommends this spelling.
    private static readonly Flag ClientProcessId =
        new("--clientProcessId", "PID", "The process of the editor. The server stops when this process ends.");

    public override CommandArgument? Argument => null;

    public override Flag[] Flags => [Stdio, ClientProcessId];

    public override string[] Examples => ["rel lsp"];

    public override ExitCode Run(CommandContext context)
    {
        var clientProcessId = context.GetValue(ClientProcessId, ParseProcessId);

        // The protocol requires exit code 1 if the editor disconnects without a shutdown request.
        var wasShutDown = LspServer.Serve(context.Terminal.OpenInput(), context.Terminal.Output, clientProcessId);
        return wasShutDown ? ExitCode.Success : ExitCode.InvalidInput;
    }

    private static int ParseProcessId(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var id)
            ? id
            : throw new RequestException($"'{text}' is not the number of a process");
}
