using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Engine.Simulation.FailureBiasing;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Shards;

/// <summary>
/// The <see cref="ShardTotals"/> of a simulation, and the <see cref="SystemValues"/> that determine their layout.
/// </summary>
internal sealed record StoredTotals(
    Rational[] Values,
    bool HasAllValues,
    Measure[] Measures,
    Rational[] Levels,
    int[] Unused,
    StoredExperiment[] Experiments,
    StoredAveraging? Averaging = null,
    long? EventLimit = null,
    RareTarget[]? RareTargets = null)
{
    public static StoredTotals From(SystemValues values, ShardTotals totals) => new(
        values.Values,
        values.IsComplete,
        totals.Measures,
        totals.Levels,
        totals.UnusedComponents,
        Array.ConvertAll(totals.Experiments, each =>
            new StoredExperiment(each.TotalReplications, Array.ConvertAll(each.Totals, StoredReplicationTotals.From))),
        totals.Tuning.Averaging is { } time
            ? new StoredAveraging(time.Horizon, time.Warmup, time.Length, time.CorrelationTime)
            : null,
        totals.Tuning.EventLimit,
        totals.Tuning.RareTargets is [_, ..] targets ? targets : null);

    public SystemValues ToValues() => new(Values, HasAllValues);

    public ShardTotals ToTotals() => new(
        Measures,
        Levels,
        Unused,
        new SimulationTuning(
            Averaging is { } time ? new AveragingPeriod(time.Horizon, time.Warmup, time.Length, time.Look) : null,
            EventLimit)
        {
            RareTargets = RareTargets ?? [],
        },
        Array.ConvertAll(Experiments, each =>
            new ShardContribution(
                each.AllRuns, Array.ConvertAll(each.Tallies, totals => totals.ToReplicationTotals()))));

    /// <summary>
    /// Lists the computed defaults. They are equal in all shards, unless the machines round differently.
    /// </summary>
    public JobProperty[] ListProperties() =>
    [
        JobProperty.List("the list of the system's values", Values),
        JobProperty.List("the number of runs", Experiments.Select(each => each.AllRuns)),
        JobProperty.Number("the horizon", Averaging?.Horizon),
        JobProperty.Number("the warm-up", Averaging?.Warmup),
        JobProperty.List("the choice of rare levels", (RareTargets ?? []).Select(each => each.Level)),
    ];
}

/// <summary>The period of the time averages. <c>Look</c> is the correlation time.</summary>
internal sealed record StoredAveraging(double Horizon, double Warmup, double Length, double Look);

/// <summary>The totals of one experiment, and its number of replications in all shards.</summary>
internal sealed record StoredExperiment(long AllRuns, StoredReplicationTotals[] Tallies);

/// <summary>A <see cref="ReplicationTotals"/>. Its sums are little-endian doubles, so that no bit is lost.</summary>
internal sealed record StoredReplicationTotals(int Group, long First, long Runs, long Events, byte[] Sums)
{
    /// <summary>The values of the single replications, if quantiles are requested.</summary>
    public byte[]? Samples { get; init; }

    public static StoredReplicationTotals From(ReplicationTotals totals) =>
        new(totals.Group, totals.First, totals.Replications, totals.Events, PackedDoubles.Encode(totals.Sums))
        {
            Samples = totals.Samples.Count == 0 ? null : PackedDoubles.Encode([.. totals.Samples]),
        };

    public ReplicationTotals ToReplicationTotals() =>
        new(Group, First, PackedDoubles.Decode(Sums))
        {
            Replications = Runs,
            Events = Events,
            Samples = [.. PackedDoubles.Decode(Samples ?? [])],
        };
}
