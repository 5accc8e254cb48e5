using System.Text;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Cli.Shell;

/// <summary>All that a command knows of its process. Text is UTF-8 with line feeds, whatever the locale and the platform.</summary>
internal sealed class Terminal(Func<Stream> openInput, Stream output, Stream error)
{
    private const int NarrowestPage = 40;

    public Func<Stream> OpenInput { get; } = openInput;

    public Stream Output { get; } = output;

    public TextWriter Error => field ??= CreateWriter(error);

    public int Width { get; init; } = TextPage.DefaultWidth;

    public bool HasColour { get; init; }

    /// <summary>Whether a person is watching the error stream.</summary>
    public bool ShowsProgress { get; init; }

    /// <summary>Reads the environment.</summary>
    public Func<string, string?> GetEnvironmentVariable { get; init; } = _ => null;

    public CancellationToken Cancellation { get; init; }

    /// <summary>Called when work has stopped at Ctrl-C with something to show.</summary>
    public Action? AcknowledgeInterrupt { get; init; }

    public static Terminal ForCurrentProcess(InterruptHandler interruption)
    {
        var isCapable = Environment.GetEnvironmentVariable("TERM") != "dumb";
        var isWatched = !Console.IsOutputRedirected;
        if (isWatched && OperatingSystem.IsWindows())
        {
            Console.OutputEncoding = Encoding.UTF8;
        }

        // These streams take a closed pipe in silence, so `rel … | head` ends quietly.
        return new Terminal(Console.OpenStandardInput, Console.OpenStandardOutput(), Console.OpenStandardError())
        {
            Width = isWatched && Console.WindowWidth > NarrowestPage ? Console.WindowWidth - 1 : TextPage.DefaultWidth,
            HasColour = isWatched && isCapable && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")),
            ShowsProgress = isCapable && !Console.IsErrorRedirected,
            GetEnvironmentVariable = Environment.GetEnvironmentVariable,
            Cancellation = interruption.Token,
            AcknowledgeInterrupt = () => interruption.IsAcknowledged = true,
        };
    }

    public static StreamWriter CreateWriter(Stream stream) => new(stream, new UTF8Encoding(false), 1 << 15, leaveOpen: true) { NewLine = "\n" };

    public void Print(Action<TextWriter> write)
    {
        using var writer = CreateWriter(Output);
        write(writer);
    }

    public void Report(IReadOnlyList<Diagnostic> diagnostics)
    {
        foreach (var diagnostic in diagnostics)
        {
            Error.WriteLine(diagnostic);
            Error.Flush();
        }
    }

    /// <summary>Does work that may be long, under a progress bar that is gone when it ends.</summary>
    public T RunWithProgress<T>(Func<ProgressAndCancellation, T> work)
    {
        using var bar = ShowsProgress ? new ProgressBar(Error) : null;
        var answer = work(new ProgressAndCancellation(bar is null ? null : bar.Report, Cancellation));
        if (Cancellation.IsCancellationRequested)
        {
            AcknowledgeInterrupt?.Invoke();
        }

        return answer;
    }
}
