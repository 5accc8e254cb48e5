using System.Diagnostics;
using System.Globalization;

namespace ReliabilityDsl.Cli.Shell;

/// <summary>A one-line progress bar. It appears only if the work takes more than half a second.</summary>
internal sealed class ProgressBar : IDisposable
{
    private const int BarWidth = 20;
    private const int DelayMilliseconds = 500;
    private const int RefreshMilliseconds = 100;
    private const string ClearLine = "\r\e[K";

    private readonly TextWriter writer;
    private readonly Timer timer;
    private readonly Lock drawLock = new();
    private readonly long startTimestamp = Stopwatch.GetTimestamp();
    private string stage = "working";
    private double fractionDone;
    private bool isDrawn;
    private bool isDisposed;

    public ProgressBar(TextWriter writer)
    {
        this.writer = writer;
        timer = new Timer(_ => Draw(), null, DelayMilliseconds, RefreshMilliseconds);
    }

    public void Report(string stage, double fractionDone)
    {
        this.stage = stage;
        this.fractionDone = fractionDone;
    }

    public void Dispose()
    {
        timer.Dispose();
        lock (drawLock)
        {
            isDisposed = true;
            writer.Write(isDrawn ? ClearLine : "");
            writer.Flush();
        }
    }

    public void Draw()
    {
        lock (drawLock)
        {
            if (isDisposed)
            {
                return;
            }

            var percent = Math.Clamp((int)(100 * fractionDone), 0, 100);
            var bar = new string('█', percent * BarWidth / 100).PadRight(BarWidth, '░');
            var seconds = Stopwatch.GetElapsedTime(startTimestamp).TotalSeconds;
            writer.Write(
                string.Create(CultureInfo.InvariantCulture, $"{ClearLine}{bar} {percent,3}%  {seconds:0} s  {stage}"));
            writer.Flush();
            isDrawn = true;
        }
    }
}
