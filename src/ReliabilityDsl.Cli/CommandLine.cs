using System.CommandLine;
using ReliabilityDsl.Cli.Commands;
using ReliabilityDsl.Cli.Shell;

namespace ReliabilityDsl.Cli;

/// <summary>Runs the command that the arguments name, and turns every way in which it can end into a message and an exit code.</summary>
internal static class CommandLine
{
    public static CliCommand[] AllCommands { get; } =
    [
        new CheckCommand(),
        new AnalyzeCommand(),
        new DeriveCommand(),
        new SimulateCommand(),
        new VerifyCommand(),
        new StructureCommand(),
        new SweepCommand(),
        new MergeCommand(),
        new ReportCommand(),
        new ImportCommand(),
        new FormatCommand(),
        new LspCommand(),
    ];

    public static ExitCode Run(string[] arguments, Terminal terminal) => RunAndReportErrors(terminal, () => Dispatch(arguments, terminal));

    /// <summary>Does the work, or tells why it failed.</summary>
    public static ExitCode RunAndReportErrors(Terminal terminal, Func<ExitCode> work)
    {
        try
        {
            return work();
        }
        catch (Exception failure)
        {
            return Report(failure, terminal);
        }
    }

    private static ExitCode Dispatch(string[] arguments, Terminal terminal)
    {
        var parsed = CommandLineSyntax.Parse(AllCommands, arguments);
        if (parsed.Action is { ClearsParseErrors: true })
        {
            terminal.Print(writer => parsed.Invoke(new InvocationConfiguration { Output = writer, EnableDefaultExceptionHandler = false }));
            return ExitCode.Success;
        }

        var verb = CommandLineSyntax.Validate(AllCommands, parsed);
        var code = verb.Run(new CommandContext(verb, parsed, terminal));
        return code == ExitCode.Success && terminal.Cancellation.IsCancellationRequested ? ExitCode.Interrupted : code;
    }

    private static ExitCode Report(Exception failure, Terminal terminal)
    {
        ExitCode Say(ExitCode code, string message)
        {
            terminal.Report([new Diagnostic(Severity.Error, message, "rel")]);
            return code;
        }

        switch (failure)
        {
            case AggregateException { InnerException: { } cause }:
                return Report(cause, terminal);
            case InvalidModelException invalid:
                terminal.Report(invalid.Diagnostics);
                return ExitCode.InvalidInput;
            case ModelLimitException limit:
                terminal.Report(limit.Diagnostics);
                return ExitCode.LimitReached;
            case ModelException or IOException or UnauthorizedAccessException:
                return Say(ExitCode.InvalidInput, failure.Message);
            case RequestException:
                return Say(ExitCode.InvalidCommandLine, failure.Message);
            case LimitException:
                return Say(ExitCode.LimitReached, failure.Message);
            case OutOfMemoryException:
                return Say(ExitCode.LimitReached, "the work reached the limit of this machine's memory");
            case OperationCanceledException:
                return Say(ExitCode.Interrupted, "interrupted");
            default:
                var trace = Environment.GetEnvironmentVariable("REL_TRACE") is not null;
                terminal.Error.Write(trace ? failure + "\n" : "");
                return Say(ExitCode.InternalError, $"this is a bug in rel ({failure.GetType().Name}: {failure.Message}); REL_TRACE=1 shows where");
        }
    }
}
