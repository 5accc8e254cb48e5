using System.Text;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Cli.Shell;

/// <summary>All that a command knows of its process. Text is UTF-8 with line feeds, whatever the locale and the platform.</summary>
internal sealed class Terminal(Func<Stream> openInput, Stream output, Stream error)
{
    private const int NarrowestPage = 40;

    public Func<Stream> OpenInput { get; } = openInput;

    public Stream Output { get; } = output;

    public TextWriter Error => field ??= WriterOn(error);

    public int Width { get; init; } = Page.UsualWidth;

    public bool HasColour { get; init; }

    /// <summary>Whether a person is watching the error stream.</summary>
    public bool ShowsProgress { get; init; }

    /// <summary>Reads the environment.</summary>
    public Func<string, string?> Variable { get; init; } = _ => null;

    public CancellationToken Cancellation { get; init; }

    /// <summary>Called when work has stopped at Ctrl-C with something to show.</summary>
    public Action? OnHeard { get; init; }

    public static Terminal OfProcess(Interruption interruption)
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
            Width = isWatched && Console.WindowWidth > NarrowestPage ? Console.WindowWidth - 1 : Page.UsualWidth,
            HasColour = isWatched && isCapable && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")),
            ShowsProgress = isCapable && !Console.IsErrorRedirected,
            Variable = Environment.GetEnvironmentVariable,
            Cancellation = interruption.Token,
            OnHeard = () => interruption.IsHeard = true,
        };
    }

    public static StreamWriter WriterOn(Stream stream) => new(stream, new UTF8Encoding(false), 1 << 15, leaveOpen: true) { NewLine = "\n" };

    public void Print(Action<TextWriter> write)
    {
        using var writer = WriterOn(Output);
        write(writer);
    }

    public void Say(IReadOnlyList<Diagnostic> diagnostics)
    {
        foreach (var diagnostic in diagnostics)
        {
            Error.WriteLine(diagnostic);
            Error.Flush();
        }
    }

    /// <summary>Does work that may be long, under a progress bar that is gone when it ends.</summary>
    public T Watching<T>(Func<Watch, T> work)
    {
        using var bar = ShowsProgress ? new ProgressBar(Error) : null;
        var answer = work(new Watch(bar is null ? null : bar.Report, Cancellation));
        if (Cancellation.IsCancellationRequested)
        {
            OnHeard?.Invoke();
        }

        return answer;
    }
}
