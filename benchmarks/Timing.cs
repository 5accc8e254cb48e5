using System.Diagnostics;

namespace ReliabilityDsl.Benchmarks;

/// <summary>The wall-clock time of a whole process, including its start-up, and its output.</summary>
internal sealed record Timing(double Seconds, string Output)
{
    /// <summary>The run with the median time.</summary>
    public static Timing Median(int repeats, string program, params string[] arguments) =>
        Enumerable.Range(0, repeats).Select(_ => MeasureOnce(program, arguments)).OrderBy(timing => timing.Seconds)
            .ElementAt(repeats / 2);

    /// <summary>Measures the peak resident memory in a separate run, because polling takes time.</summary>
    public static double PeakMegabytes(string program, params string[] arguments)
    {
        using var process = Start(program, arguments);
        var drained = process.StandardOutput.BaseStream.CopyToAsync(Stream.Null);
        var peak = 0L;
        try
        {
            while (!process.WaitForExit(2))
            {
                process.Refresh();
                peak = Math.Max(peak, process.PeakWorkingSet64);
            }
        }
        catch (InvalidOperationException)
        {
            // It ended between the two calls.
        }

        drained.Wait();
        return peak / 1e6;
    }

    private static Timing MeasureOnce(string program, string[] arguments)
    {
        var stopwatch = Stopwatch.StartNew();
        using var process = Start(program, arguments);
        using var output = new MemoryStream();
        var errors = process.StandardError.ReadToEndAsync();
        process.StandardOutput.BaseStream.CopyTo(output);
        process.WaitForExit();
        return process.ExitCode == 0
            ? new Timing(stopwatch.Elapsed.TotalSeconds, System.Text.Encoding.UTF8.GetString(output.ToArray()))
            : throw new InvalidOperationException($"{program} {string.Join(' ', arguments)} failed: {errors.Result}");
    }

    private static Process Start(string program, string[] arguments) =>
        Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
}
