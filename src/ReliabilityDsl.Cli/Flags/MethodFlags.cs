using System.Globalization;
using ReliabilityDsl.Loading;

namespace ReliabilityDsl.Cli.Flags;

/// <summary>The flags that choose between the exact method and sampling, and that limit the work.</summary>
internal static class MethodFlags
{
    /// <summary>A very short limit is a way to ask for sampling, so it must leave time for that.</summary>
    private const double MinSimulationSeconds = 5;

    private static readonly Flag Method = new(
        "--method",
        "auto|exact|sample",
        "Default: auto, which computes exactly. If that reaches a limit, it uses Monte Carlo sampling and says so.");

    private static readonly Flag MaxMemory = new(
        "--max-memory",
        "SIZE",
        "The memory limit of the exact method, such as 500MB or 4GB. Default: half of the memory, up to 8GB.");

    public static readonly Flag MaxSeconds =
        new("--max-seconds", "S", "The time limit in seconds. Default: no limit.");

    private static readonly (string Suffix, double Bytes)[] SizeUnits =
    [
        ("KiB", 1L << 10), ("MiB", 1L << 20), ("GiB", 1L << 30), ("TiB", 1L << 40),
        ("KB", 1e3), ("MB", 1e6), ("GB", 1e9), ("TB", 1e12),
        ("K", 1e3), ("M", 1e6), ("G", 1e9), ("T", 1e12),
    ];

    public static Flag[] Limits => [MaxMemory, MaxSeconds];

    public static Flag[] All =>
    [
        Method,
        MaxMemory,
        MaxSeconds with
        {
            Description = "The time limit of the exact method, and then of sampling. Default: 30 for the exact method "
                + "with auto, otherwise none.",
        },
        .. SimulationFlags.Sampling,
    ];

    public static AnalysisOptions Read(CommandContext context, ConstantParser parser)
    {
        var options = ReadWithoutWarnings(context, parser);
        if (options.Method == AnalysisMethod.Sample)
        {
            context.WarnNoEffect("with --method sample, because it limits only the exact method", MaxMemory);
        }
        else if (options.Method == AnalysisMethod.Exact)
        {
            context.WarnNoEffect("with --method exact, which never samples", SimulationFlags.SampleSize);
        }

        return options;
    }

    /// <summary>Reads the flags for a command that simulates and has a time limit with every method.</summary>
    public static AnalysisOptions ReadWithoutWarnings(CommandContext context, ConstantParser parser)
    {
        var method = context.GetChoice(Method, "auto", "exact", "sample") switch
        {
            "exact" => AnalysisMethod.Exact,
            "sample" => AnalysisMethod.Sample,
            _ => AnalysisMethod.Auto,
        };
        var limits = ReadLimits(context, parser);
        var seconds = method == AnalysisMethod.Sample ? limits.MaxSeconds : GetSimulationSeconds(limits);
        var sampling = SimulationFlags.Read(context, parser) with { MaxSeconds = seconds };
        return limits with { Method = method, Sampling = sampling };
    }

    /// <summary>Returns the time limit of a simulation that follows the exact method.</summary>
    public static double? GetSimulationSeconds(AnalysisOptions limits) =>
        limits.MaxSeconds is { } seconds ? Math.Max(seconds, MinSimulationSeconds) : null;

    /// <summary>
    /// Returns the longest time that one computation may take by all its methods together, or null if there is no
    /// limit. It needs no model, so that it can also limit the time for reading one.
    /// </summary>
    public static double? ReadTotalSeconds(CommandContext context) =>
        double.TryParse(context.GetText(MaxSeconds), CultureInfo.InvariantCulture, out var seconds) && seconds > 0
            ? seconds + Math.Max(seconds, MinSimulationSeconds)
            : null;

    public static AnalysisOptions ReadLimits(CommandContext context, ConstantParser parser) => new()
    {
        MaxBytes = context.GetValue(MaxMemory, text => ParseBytes(text, parser)),
        MaxSeconds = context.GetValue(MaxSeconds, text => ParsePositive(text, parser)),
    };

    private static double ParsePositive(string text, ConstantParser parser)
    {
        var number = parser.ParseNumber(text);
        return number.Sign > 0
            ? number.ToDouble()
            : throw new RequestException($"the value must be above zero, but it is {number}");
    }

    private static long ParseBytes(string text, ConstantParser parser)
    {
        foreach (var (suffix, bytes) in SizeUnits)
        {
            if (text.Length > suffix.Length && text.EndsWith(suffix, StringComparison.OrdinalIgnoreCase))
            {
                return (long)Math.Ceiling(ParsePositive(text[..^suffix.Length], parser) * bytes);
            }
        }

        throw new RequestException($"write a size with its unit, such as 500MB or 4GB, not '{text}'");
    }
}
