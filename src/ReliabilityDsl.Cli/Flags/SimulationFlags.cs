using ReliabilityDsl.Loading;

namespace ReliabilityDsl.Cli.Flags;

/// <summary>The flags that say how to simulate or sample.</summary>
internal static class SimulationFlags
{
    private static readonly Flag Runs = new("--runs", "N", "The number of runs or samples; by default it follows from the model.");

    private static readonly Flag Precision = new("--precision", "E", "Run until every standard error is at most this.");

    private static readonly Flag Seed = new("--seed", "S", "The same seed gives the same rows; by default 1.");

    private static readonly Flag Threads =
        new("--threads", "N", "Threads for the runs; by default one for each core. The rows do not depend on it.");

    private static readonly Flag Horizon = new("--horizon", "T", "Where a run ends; by default it follows from the model.");

    private static readonly Flag Warmup = new("--warmup", "T", "Where a run's time average begins; by default it follows from the model.");

    public static Flag[] SampleSize => [Runs, Precision];

    public static Flag[] Sampling => [.. SampleSize, Seed, Threads];

    public static Flag[] All => [.. Sampling, Horizon, Warmup];

    /// <summary>The settings for a query, less a horizon and a warm-up if it has no time averages.</summary>
    public static SimulationOptions Read(CommandContext call, ConstantParser constants, Query query)
    {
        var options = Read(call, constants);
        var isOfLifetimes = query.Measures.Count > 0 && query.Measures.All(measure => measure.SystemFormula is null);
        if (query.Times.Count == 0 && !isOfLifetimes)
        {
            return options;
        }

        call.WarnNoEffect(query.Times.Count > 0 ? "with --at, where runs end at the last time" : "on lifetimes", Horizon, Warmup);
        return options with { Horizon = null, Warmup = null };
    }

    public static SimulationOptions Read(CommandContext call, ConstantParser constants)
    {
        long Whole(string text) => constants.ParseNumber(text).TryGetInt64(out var whole)
            ? whole
            : throw new RequestException($"write a whole number of at most 18 digits, not '{text}'");

        return new SimulationOptions
        {
            Runs = call.GetValue(Runs, Whole),
            Precision = call.GetValue(Precision, text => constants.ParseNumber(text).ToDouble()),
            Seed = call.GetValue(Seed, Whole) ?? new SimulationOptions().Seed,
            Threads = call.GetValue(Threads, text => int.CreateSaturating(Whole(text))),
            Horizon = call.GetValue(Horizon, text => constants.ParseTime(text).ToDouble()),
            Warmup = call.GetValue(Warmup, text => constants.ParseTime(text).ToDouble()),
        };
    }
}
