using ReliabilityDsl.Analyses;

namespace ReliabilityDsl.Shards;

/// <summary>The whole command that was split into shards: all that its rows depend on, so that a merge needs no other file.</summary>
/// <param name="Release">Of the program that made the shard.</param>
/// <param name="Model">With its tables.</param>
/// <param name="Query">As it was asked.</param>
/// <param name="Seed">Of the simulation, or of a sweep's sampling.</param>
internal sealed record ShardJob(string Release, StoredModel Model, StoredQuery Query, long Seed)
{
    public long? Runs { get; init; }

    public double? Horizon { get; init; }

    public double? Warmup { get; init; }

    /// <summary>Null for a simulation.</summary>
    public StoredSweep? Sweep { get; init; }

    public static ShardJob Of(Model model, Query query, SimulationOptions options) => options.Precision is not null
        ? throw new RequestException("shards do not go with --precision, since none of them sees the standard errors; give --runs")
        : new(ReliabilityDsl.ProductVersion.Text, StoredModel.Of(model), StoredQuery.Of(query), options.Seed)
        {
            Runs = options.Runs,
            Horizon = options.Horizon,
            Warmup = options.Warmup,
        };

    public SimulationOptions ToOptions() => new() { Seed = Seed, Runs = Runs, Horizon = Horizon, Warmup = Warmup };

    /// <summary>The release comes last, as any other difference is the likelier slip.</summary>
    public Trait[] Traits() =>
    [
        new("the command", Sweep is null ? "simulate" : "sweep"),
        .. Model.Traits(),
        Trait.Number("--seed", Seed),
        Trait.Number("--runs", Runs),
        Trait.Number("--horizon", Horizon),
        Trait.Number("--warmup", Warmup),
        .. Query.Traits(),
        .. Sweep?.Traits() ?? [],
        new("the release of rel", Release),
    ];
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

    public Trait[] Traits() =>
    [
        Trait.List("--measures", Measures),
        Trait.List("--levels", Levels),
        Trait.List("--component", Components),
        Trait.List("--at", Times),
        Trait.List("--joint", Joint),
        new("--common-cause", CommonCause ? "given" : null),
        Trait.Number("--limit", MostVectors),
    ];
}

internal sealed record StoredSweep(StoredVariation[] Vary, string Method, long? MaxBytes = null, double? MaxSeconds = null)
{
    public static StoredSweep Of(SweepGrid points, AnalysisOptions options) => new(
        Array.ConvertAll(points.Variations, variation => new StoredVariation(variation.Parameter, [.. variation.Values])),
        options.Method.ToString().ToLowerInvariant(),
        options.MaxBytes,
        options.MaxSeconds);

    public SweepGrid ToPoints(Model model) =>
        new(model, Array.ConvertAll(Vary, variation => new Variation(variation.Parameter, variation.Values)));

    public Trait[] Traits() =>
    [
        Trait.List("--vary", Vary.Select(variation => $"{variation.Parameter}={string.Join(',', variation.Values)}"), ' '),
        new("--method", Method),
        Trait.Number("--max-memory", MaxBytes),
        Trait.Number("--max-seconds", MaxSeconds),
    ];
}

internal sealed record StoredVariation(string Parameter, Rational[] Values);
