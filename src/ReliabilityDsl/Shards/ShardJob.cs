using ReliabilityDsl.Analyses;

namespace ReliabilityDsl.Shards;

/// <summary>The command that was split into shards, with all its inputs, so that a merge needs no other file.</summary>
/// <param name="Release">The release of the program that wrote the shard.</param>
/// <param name="Model">The model and its tables.</param>
/// <param name="Query">The query as the user gave it.</param>
/// <param name="Seed">The seed of the simulation, or of the sampling in a sweep.</param>
internal sealed record ShardJob(string Release, StoredModel Model, StoredQuery Query, long Seed)
{
    public long? Runs { get; init; }

    public double? Horizon { get; init; }

    public double? Warmup { get; init; }

    /// <summary>The parameter sweep, or null for another command.</summary>
    public StoredSweep? Sweep { get; init; }

    /// <summary>The uncertainty analysis, or null for another command.</summary>
    public StoredUncertainty? Uncertainty { get; init; }

    private string Command => this switch
    {
        { Sweep: not null } => "sweep",
        { Uncertainty: not null } => "uncertainty",
        _ => "simulate",
    };

    public static ShardJob From(Model model, Query query, SimulationOptions options)
    {
        if (options.HasPrecision)
        {
            var flag = options.Precision is null ? "--relative-precision" : "--precision";
            throw new RequestException(
                $"shards do not go with {flag}, because no shard knows the standard errors; use --runs");
        }

        return new(ProductVersion.Text, StoredModel.From(model), StoredQuery.From(query), options.Seed)
        {
            Runs = options.Runs,
            Horizon = options.Horizon,
            Warmup = options.Warmup,
        };
    }

    public SimulationOptions ToOptions() => new() { Seed = Seed, Runs = Runs, Horizon = Horizon, Warmup = Warmup };

    /// <summary>The release is listed last, because any other difference is a more likely mistake.</summary>
    public JobProperty[] ListProperties() =>
    [
        new("the command", Command),
        .. Model.ListProperties(),
        JobProperty.Number("--seed", Seed),
        JobProperty.Number("--runs", Runs),
        JobProperty.Number("--horizon", Horizon),
        JobProperty.Number("--warmup", Warmup),
        .. Query.ListProperties(),
        .. Sweep?.ListProperties() ?? [],
        .. Uncertainty?.ListProperties() ?? [],
        new("the release of rel", Release),
    ];
}

/// <summary>The stored form of a <see cref="Query"/>.</summary>
internal sealed record StoredQuery(
    Measure[] Measures, Rational[] Levels, string[] Components, Rational[] Times, string[] Joint, bool CommonCause,
        int? MostVectors = null)
{
    public StoredPeriod[]? Periods { get; init; }

    public Rational[]? Quantiles { get; init; }

    public static StoredQuery From(Query query) => new(
        [.. query.Measures], [.. query.Levels], [.. query.Components], [.. query.Times], [.. query.Joint],
        query.CommonCause, query.MostVectors)
    {
        Periods = query.Periods.Count == 0 ? null : [.. query.Periods.Select(StoredPeriod.FromPeriod)],
        Quantiles = query.Quantiles.Count == 0 ? null : [.. query.Quantiles],
    };

    public Query ToQuery() => new(Measures)
    {
        Levels = Levels,
        Components = Components,
        Times = Times,
        Periods = Array.ConvertAll(Periods ?? [], period => period.ToPeriod()),
        Quantiles = Quantiles ?? [],
        Joint = Joint,
        CommonCause = CommonCause,
        MostVectors = MostVectors,
    };

    public JobProperty[] ListProperties() =>
    [
        JobProperty.List("--measures", Measures),
        JobProperty.List("--levels", Levels),
        JobProperty.List("--component", Components),
        JobProperty.List("--at", Times),
        JobProperty.List("--over", ToQuery().Periods),
        JobProperty.List("--quantiles", Quantiles ?? []),
        JobProperty.List("--joint", Joint),
        new("--common-cause", CommonCause ? "given" : null),
        JobProperty.Number("--limit", MostVectors),
    ];
}

/// <summary>The stored form of a <see cref="Period"/>.</summary>
internal sealed record StoredPeriod(Rational From, Rational To)
{
    public static StoredPeriod FromPeriod(Period period) => new(period.From, period.To);

    public Period ToPeriod() => new(From, To);
}

/// <summary>The stored form of the variations and the options of a sweep.</summary>
internal sealed record StoredSweep(
    StoredVariation[] Vary, string Method, long? MaxBytes = null, double? MaxSeconds = null)
{
    /// <summary>The columns of a table of points, which have one value for each point.</summary>
    public StoredVariation[]? Points { get; init; }

    public static StoredSweep From(SweepGrid grid, AnalysisOptions options) => new(
        Array.ConvertAll(grid.Variations, variation => new StoredVariation(variation.Parameter, [.. variation.Values])),
        options.Method.ToString().ToLowerInvariant(),
        options.MaxBytes,
        options.MaxSeconds)
    {
        Points = grid.Points.Length == 0
            ? null
            : Array.ConvertAll(grid.Points, column => new StoredVariation(column.Parameter, column.Values)),
    };

    public SweepGrid ToGrid(Model model) => new(
        model,
        Array.ConvertAll(Vary, variation => new Variation(variation.Parameter, variation.Values)),
        Array.ConvertAll(Points ?? [], column => new PointColumn(column.Parameter, column.Values)));

    public JobProperty[] ListProperties() =>
    [
        JobProperty.List("--vary", Vary, ' '),
        JobProperty.List("--points", Points ?? [], ' '),
        new("--method", Method),
        JobProperty.Number("--max-memory", MaxBytes),
        JobProperty.Number("--max-seconds", MaxSeconds),
    ];
}

/// <summary>The stored form of a <see cref="Variation"/>.</summary>
internal sealed record StoredVariation(string Parameter, Rational[] Values)
{
    public override string ToString() => $"{Parameter}={string.Join(',', Values)}";
}
