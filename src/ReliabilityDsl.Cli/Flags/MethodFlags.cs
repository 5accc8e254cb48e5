using ReliabilityDsl.Loading;

namespace ReliabilityDsl.Cli.Flags;

/// <summary>The flags that choose between exact work and sampling, and limit the first.</summary>
internal static class MethodFlags
{
    private static readonly Flag Method =
        new("--method", "auto|exact|sample", "By default auto: exact, but it samples, and says so, when that passes a limit.");

    private static readonly Flag MaxMemory =
        new("--max-memory", "SIZE", "The memory for exact work, as 500MB or 4GB; by default half the machine's, and at most 8GB.");

    public static readonly Flag MaxSeconds = new("--max-seconds", "S", "The time for exact work; by default no limit.");

    private static readonly (string Name, double Bytes)[] Sizes =
    [
        ("KiB", 1L << 10), ("MiB", 1L << 20), ("GiB", 1L << 30), ("TiB", 1L << 40), ("KB", 1e3), ("MB", 1e6), ("GB", 1e9), ("TB", 1e12),
        ("K", 1e3), ("M", 1e6), ("G", 1e9), ("T", 1e12),
    ];

    public static Flag[] Limits => [MaxMemory, MaxSeconds];

    public static Flag[] All =>
    [
        Method, MaxMemory, MaxSeconds with { Description = "The time for exact work; by default 30 for auto, and otherwise no limit." },
        .. SimulationFlags.Sampling,
    ];

    public static AnalysisOptions Read(CommandContext call, ConstantParser constants)
    {
        var options = ReadWithoutWarnings(call, constants);
        call.WarnNoEffect("with --method sample, which does no exact work", options.Method == AnalysisMethod.Sample ? Limits : []);
        call.WarnNoEffect("with --method exact, which never samples", options.Method == AnalysisMethod.Exact ? SimulationFlags.SampleSize : []);
        return options;
    }

    /// <summary>For a command that simulates, and limits its time, whatever the method.</summary>
    public static AnalysisOptions ReadWithoutWarnings(CommandContext call, ConstantParser constants)
    {
        var method = call.GetChoice(Method, "auto", "exact", "sample");
        return ReadLimits(call, constants) with
        {
            Method = method == "exact" ? AnalysisMethod.Exact : method == "sample" ? AnalysisMethod.Sample : AnalysisMethod.Auto,
            Sampling = SimulationFlags.Read(call, constants),
        };
    }

    public static AnalysisOptions ReadLimits(CommandContext call, ConstantParser constants) => new()
    {
        MaxBytes = call.GetValue(MaxMemory, text => Bytes(text, constants)),
        MaxSeconds = call.GetValue(MaxSeconds, text => Positive(constants.ParseNumber(text))),
    };

    private static double Positive(Rational number) =>
        number.Sign > 0 ? number.ToDouble() : throw new RequestException($"it must be above zero, and {number} is not");

    private static long Bytes(string text, ConstantParser constants)
    {
        foreach (var (name, bytes) in Sizes)
        {
            if (text.Length > name.Length && text.EndsWith(name, StringComparison.OrdinalIgnoreCase))
            {
                return (long)Math.Ceiling(Positive(constants.ParseNumber(text[..^name.Length])) * bytes);
            }
        }

        throw new RequestException($"write a size with its unit, such as 500MB or 4GB, not '{text}'");
    }
}
