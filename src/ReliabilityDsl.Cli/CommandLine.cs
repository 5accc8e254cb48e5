using System.CommandLine;
using ReliabilityDsl.Cli.Commands;
using ReliabilityDsl.Cli.Flags;
using ReliabilityDsl.Cli.Shell;

namespace ReliabilityDsl.Cli;

/// <summary>Runs the command that the arguments name, and turns exceptions into messages and exit codes.</summary>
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
        new UncertaintyCommand(),
        new MergeCommand(),
        new ReportCommand(),
        new ImportCommand(),
        new FormatCommand(),
        new LspCommand(),
    ];

    public static ExitCode Run(string[] arguments, Terminal terminal) =>
        RunAndReportErrors(terminal, () => Dispatch(arguments, terminal));

    public static ExitCode RunAndReportErrors(Terminal terminal, Func<ExitCode> work)
    {
        try
        {
            return work();
        }
        catch (Exception exception)
        {
            return ReportException(exception, terminal);
        }
    }

    private static ExitCode Dispatch(string[] arguments, Terminal terminal)
    {
        var parsed = CommandLineSyntax.Parse(AllCommands, arguments);
        var isHelpOrVersion = parsed.Action is { ClearsParseErrors: true };
        if (isHelpOrVersion)
        {
            terminal.Print(writer =>
                parsed.Invoke(new InvocationConfiguration { Output = writer, EnableDefaultExceptionHandler = false }));
            return ExitCode.Success;
        }

        var command = CommandLineSyntax.Validate(AllCommands, parsed);
        var context = new CommandContext(command, parsed, terminal);
        using var watchdog = StartWatchdog(context);
        terminal.Watchdog = watchdog;
        var code = command.Run(context);
        return code == ExitCode.Success && terminal.Cancellation.IsCancellationRequested ? ExitCode.Interrupted : code;
    }

    private static Watchdog? StartWatchdog(CommandContext context)
    {
        if (context.Terminal.Exit is not { } exit || MethodFlags.ReadTotalSeconds(context) is not { } seconds)
        {
            return null;
        }

        var limit = new LimitException("the work reached its time limit; raise --max-seconds");
        return new Watchdog(seconds, () => exit(ReportException(limit, context.Terminal)));
    }

    private static ExitCode ReportException(Exception exception, Terminal terminal)
    {
        ExitCode Fail(ExitCode code, string message)
        {
            terminal.Report([Diagnostic.Error(message)]);
            return code;
        }

        switch (exception)
        {
            case AggregateException { InnerException: { } cause }:
                return ReportException(cause, terminal);
            case InvalidModelException invalid:
                terminal.Report(invalid.Diagnostics);
                return ExitCode.InvalidInput;
            case ModelLimitException limit:
                terminal.Report(limit.Diagnostics);
                return ExitCode.LimitReached;
            case ModelException or IOException or UnauthorizedAccessException:
                return Fail(ExitCode.InvalidInput, exception.Message);
            case RequestException:
                return Fail(ExitCode.InvalidCommandLine, exception.Message);
            case LimitException:
                return Fail(ExitCode.LimitReached, exception.Message);
            case OutOfMemoryException:
                return Fail(ExitCode.LimitReached, "the computation reached the limit of this machine's memory");
            case OperationCanceledException:
                return Fail(ExitCode.Interrupted, "interrupted");
            default:
                if (Environment.GetEnvironmentVariable("REL_TRACE") is not null)
                {
                    terminal.Error.WriteLine(exception);
                }

                return Fail(
                    ExitCode.InternalError,
                    $"this is a bug in rel ({exception.GetType().Name}: {exception.Message}); "
                    + "set REL_TRACE=1 to get a stack trace");
        }
    }
}
