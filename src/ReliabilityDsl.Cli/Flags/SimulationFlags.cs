using ReliabilityDsl.Loading;

namespace ReliabilityDsl.Cli.Flags;

/// <summary>The flags that control Monte Carlo simulation and sampling.</summary>
internal static class SimulationFlags
{
    private static readonly Flag Runs =
        new("--runs", "N", "The number of Monte Carlo runs or samples. The default depends on the model.");

    private static readonly Flag Precision =
        new("--precision", "E", "Continue until every standard error is at most E.");

    private static readonly Flag RelativePrecision =
        new("--relative-precision", "R", "Continue until every standard error is at most R times its value.");

    private static readonly Flag Seed =
        new("--seed", "S", "The seed of the random numbers. The same seed gives the same results. Default: 1.");

    private static readonly Flag Threads =
        new("--threads", "N", "The number of threads. The results do not depend on it. Default: one for each core.");

    private static readonly Flag Horizon =
        new("--horizon", "T", "The time at which each run ends. The default depends on the model.");

    private static readonly Flag Warmup =
        new("--warmup", "T", "The warm-up time, which time averages leave out. The default depends on the model.");

    public static Flag[] SampleSize => [Runs, Precision, RelativePrecision];

    public static Flag[] Sampling => [.. SampleSize, Seed, Threads];

    public static Flag[] All => [.. Sampling, Horizon, Warmup];

    /// <summary>Reads the flags, and drops the horizon and the warm-up if the query has no time averages.</summary>
    public static SimulationOptions Read(CommandContext context, ConstantParser parser, Query query)
    {
        var options = Read(context, parser);
        var hasTimes = !query.When.IsSteadyState;
        var hasOnlyLifetimeMeasures =
            query.Measures.Count > 0 && query.Measures.All(measure => measure.SystemFormula is null);
        if (!hasTimes && !hasOnlyLifetimeMeasures)
        {
            return options;
        }

        var flag = query.When.IsOverPeriods ? QueryFlags.Over : QueryFlags.At;
        var circumstance =
            hasTimes ? $"with {flag.Name}, because each run ends at the last time" : "on lifetime measures";
        context.WarnNoEffect(circumstance, Horizon, Warmup);
        return options with { Horizon = null, Warmup = null };
    }

    public static long ParseInteger(string text, ConstantParser parser) =>
        parser.ParseNumber(text).TryGetInt64(out var value)
            ? value
            : throw new RequestException($"write a whole number of at most 18 digits, not '{text}'");

    public static SimulationOptions Read(CommandContext context, ConstantParser parser)
    {
        long ParseInteger(string text) => SimulationFlags.ParseInteger(text, parser);

        return new SimulationOptions
        {
            Runs = context.GetValue(Runs, ParseInteger),
            Precision = context.GetValue(Precision, text => parser.ParseNumber(text).ToDouble()),
            RelativePrecision = context.GetValue(RelativePrecision, text => parser.ParseNumber(text).ToDouble()),
            Seed = context.GetValue(Seed, ParseInteger) ?? new SimulationOptions().Seed,
            Threads = context.GetValue(Threads, text => int.CreateSaturating(ParseInteger(text))),
            Horizon = context.GetValue(Horizon, text => parser.ParseTime(text).ToDouble()),
            Warmup = context.GetValue(Warmup, text => parser.ParseTime(text).ToDouble()),
        };
    }
}
