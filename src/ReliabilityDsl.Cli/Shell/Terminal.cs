using System.Text;
using ReliabilityDsl.Loading;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Cli.Shell;

/// <summary>
/// The streams and the environment of a command. Text is UTF-8 with line feeds, whatever the locale and the platform.
/// </summary>
internal sealed class Terminal(Func<Stream> openInput, Stream output, Stream error)
{
    private const int MinWindowWidth = 40;
    private const int WriterBufferSize = 1 << 15;

    public Func<Stream> OpenInput { get; } = openInput;

    public Stream Output { get; } = new GuardedOutputStream(output, "standard output");

    /// <summary>Standard error. If it cannot be written, the results and the exit code are still correct.</summary>
    public TextWriter Error => field ??= CreateWriter(new GuardedOutputStream(error, name: null));

    public int Width { get; init; } = TextPage.DefaultWidth;

    public bool HasColour { get; init; }

    /// <summary>Whether standard error is a terminal that can show a progress bar.</summary>
    public bool ShowsProgress { get; init; }

    public Func<string, string?> GetEnvironmentVariable { get; init; } = _ => null;

    public CancellationToken Cancellation { get; init; }

    /// <summary>Called when a computation has stopped at Ctrl-C and has partial results to write.</summary>
    public Action? AcknowledgeInterrupt { get; init; }

    /// <summary>Ends the process at once. It is null if the command does not have the process to itself.</summary>
    public Action<ExitCode>? Exit { get; init; }

    public Watchdog? Watchdog { get; set; }

    /// <summary>Called when the text of the model has been parsed, and before it is evaluated.</summary>
    public Action<ModelSource>? ModelParsed { get; init; }

    public static Terminal ForCurrentProcess(InterruptHandler interruptHandler, Action<ModelSource> modelParsed)
    {
        var supportsEscapeCodes = Environment.GetEnvironmentVariable("TERM") != "dumb";
        var isInteractive = !Console.IsOutputRedirected;
        if (isInteractive && OperatingSystem.IsWindows())
        {
            Console.OutputEncoding = Encoding.UTF8;
        }

        var allowsColour = string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));
        var usesWindowWidth = isInteractive && Console.WindowWidth > MinWindowWidth;

        // These streams ignore a closed pipe, so `rel … | head` ends without an error.
        return new Terminal(Console.OpenStandardInput, Console.OpenStandardOutput(), Console.OpenStandardError())
        {
            Width = usesWindowWidth ? Console.WindowWidth - 1 : TextPage.DefaultWidth,
            HasColour = isInteractive && supportsEscapeCodes && allowsColour,
            ShowsProgress = supportsEscapeCodes && !Console.IsErrorRedirected,
            GetEnvironmentVariable = Environment.GetEnvironmentVariable,
            Cancellation = interruptHandler.Token,
            AcknowledgeInterrupt = () => interruptHandler.IsAcknowledged = true,
            Exit = code => Environment.Exit((int)code),
            ModelParsed = modelParsed,
        };
    }

    public static StreamWriter CreateWriter(Stream stream) =>
        new(stream, new UTF8Encoding(false), WriterBufferSize, leaveOpen: true) { NewLine = "\n" };

    /// <summary>Writes text to standard output.</summary>
    public void Print(Action<TextWriter> write)
    {
        using var writer = CreateWriter(Output);
        write(writer);
    }

    /// <summary>Writes diagnostics to standard error.</summary>
    public void Report(IReadOnlyList<Diagnostic> diagnostics)
    {
        foreach (var diagnostic in diagnostics)
        {
            Error.WriteLine(diagnostic);
            Error.Flush();
        }
    }

    /// <summary>Runs a computation with a progress bar, which is erased at the end.</summary>
    public T RunWithProgress<T>(Func<ProgressAndCancellation, T> compute)
    {
        using var bar = ShowsProgress ? new ProgressBar(Error) : null;
        var result = compute(new ProgressAndCancellation(bar is null ? null : bar.Report, Cancellation)
        {
            RestartTimeLimit = () => Watchdog?.Restart(),
        });

        // Writing the results has no time limit, because a pager may be reading them.
        Watchdog?.Stop();
        if (Cancellation.IsCancellationRequested)
        {
            AcknowledgeInterrupt?.Invoke();
        }

        return result;
    }
}
