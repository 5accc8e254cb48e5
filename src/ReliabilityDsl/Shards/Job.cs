using System.Globalization;
using ReliabilityDsl.Asking;

namespace ReliabilityDsl.Shards;

/// <summary>The whole command that was split into shards: all that its rows depend on, so that a merge needs no other file.</summary>
/// <param name="Release">Of the program that made the shard.</param>
/// <param name="Model">With its tables.</param>
/// <param name="Query">As it was asked.</param>
/// <param name="Seed">Of the simulation, or of a sweep's sampling.</param>
internal sealed record Job(string Release, StoredModel Model, StoredQuery Query, long Seed)
{
    public long? Runs { get; init; }

    public double? Horizon { get; init; }

    public double? Warmup { get; init; }

    /// <summary>Null for a simulation.</summary>
    public StoredSweep? Sweep { get; init; }

    public static Job Of(Model model, Query query, SimulationOptions options) => options.Precision is not null
        ? throw new RequestException("shards do not go with --precision, since none of them sees the standard errors; give --runs")
        : new(ReliabilityDsl.Release.Version, StoredModel.Of(model), StoredQuery.Of(query), options.Seed)
        {
            Runs = options.Runs,
            Horizon = options.Horizon,
            Warmup = options.Warmup,
        };

    public SimulationOptions ToOptions() => new() { Seed = Seed, Runs = Runs, Horizon = Horizon, Warmup = Warmup };

    /// <summary>All in which the shards of one run agree, under the names that a user knows. Null stands for a default.</summary>
    public (string Name, string? Value)[] Traits() =>
    [
        ("the command", Sweep is null ? "simulate" : "sweep"),
        .. Model.Traits(),
        ("--seed", Text(Seed)), ("--runs", Text(Runs)), ("--horizon", Text(Horizon)), ("--warmup", Text(Warmup)),
        ("--measures", List(Query.Measures)), ("--levels", List(Query.Levels)), ("--component", List(Query.Components)),
        ("--at", List(Query.Times)), ("--joint", List(Query.Joint)), ("--common-cause", Query.CommonCause ? "given" : null),
        ("--limit", Text(Query.MostVectors)),
        ("--vary", List(Sweep?.Vary.Select(variation => $"{variation.Parameter}={List(variation.Values)}") ?? [], " ")),
        ("--method", Sweep?.Method), ("--max-memory", Text(Sweep?.MaxBytes)), ("--max-seconds", Text(Sweep?.MaxSeconds)),
        ("the release of rel", Release),
    ];

    private static string? Text(IFormattable? number) => number?.ToString(null, CultureInfo.InvariantCulture);

    private static string? List<T>(IEnumerable<T> items, string separator = ",") => items.Any() ? string.Join(separator, items) : null;
}

internal sealed record StoredQuery(
    Measure[] Measures, Rational[] Levels, string[] Components, Rational[] Times, string[] Joint, bool CommonCause, int? MostVectors = null)
{
    public static StoredQuery Of(Query query) => new(
        [.. query.Measures], [.. query.Levels], [.. query.Components], [.. query.Times], [.. query.Joint],
        query.CommonCause, query.MostVectors);

    public Query ToQuery() => new(Measures)
    {
        Levels = Levels,
        Components = Components,
        Times = Times,
        Joint = Joint,
        CommonCause = CommonCause,
        MostVectors = MostVectors,
    };
}

internal sealed record StoredSweep(StoredVariation[] Vary, string Method, long? MaxBytes = null, double? MaxSeconds = null)
{
    public static StoredSweep Of(SweepPoints points, AnalysisOptions options) => new(
        Array.ConvertAll(points.Variations, variation => new StoredVariation(variation.Parameter, [.. variation.Values])),
        options.Method.ToString().ToLowerInvariant(),
        options.MaxBytes,
        options.MaxSeconds);

    public SweepPoints ToPoints(Model model) =>
        new(model, Array.ConvertAll(Vary, variation => new Variation(variation.Parameter, variation.Values)));
}

internal sealed record StoredVariation(string Parameter, Rational[] Values);
