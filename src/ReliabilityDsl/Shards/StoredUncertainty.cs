using ReliabilityDsl.Engine.Uncertainty;

namespace ReliabilityDsl.Shards;

/// <summary>The stored form of the options of an uncertainty analysis.</summary>
internal sealed record StoredUncertainty(
    long Draws, string Method, long? MaxBytes = null, double? MaxSeconds = null, double? Precision = null)
{
    public double? RelativePrecision { get; init; }

    public static StoredUncertainty From(long draws, AnalysisOptions options) =>
        new(draws, ToName(options.Method), options.MaxBytes, options.MaxSeconds, options.Sampling.Precision)
        {
            RelativePrecision = options.Sampling.RelativePrecision,
        };

    public UncertaintyOptions ToOptions(SimulationOptions sampling) => new()
    {
        Draws = Draws,
        Seed = sampling.Seed,
        Analysis = new AnalysisOptions
        {
            Method = Enum.GetValues<AnalysisMethod>().FirstOrDefault(method => ToName(method) == Method),
            MaxBytes = MaxBytes,
            MaxSeconds = MaxSeconds,
            Sampling = sampling with { Precision = Precision, RelativePrecision = RelativePrecision },
        },
    };

    public JobProperty[] ListProperties() =>
    [
        JobProperty.Number("--draws", Draws),
        new("--method", Method),
        JobProperty.Number("--max-memory", MaxBytes),
        JobProperty.Number("--max-seconds", MaxSeconds),
        JobProperty.Number("--precision", Precision),
        JobProperty.Number("--relative-precision", RelativePrecision),
    ];

    private static string ToName(AnalysisMethod method) => method.ToString().ToLowerInvariant();
}

/// <summary>The stored form of a <see cref="ReplicateSummary"/>. Its numbers are little-endian doubles.</summary>
internal sealed record StoredReplicate(int Replicate, int CappedDraws, string[] Warnings, byte[] Numbers)
{
    public static StoredReplicate From(ReplicateSummary summary) =>
        new(summary.Index, summary.CappedDraws, summary.Warnings, PackedDoubles.Encode(summary.Numbers));

    public ReplicateSummary ToSummary() =>
        new(Replicate, CappedDraws, PackedDoubles.Decode(Numbers)) { Warnings = Warnings };
}
