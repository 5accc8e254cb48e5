using System.Buffers.Binary;
using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Shards;

/// <summary>The <see cref="ShardTotals"/> of a simulation, and the <see cref="SystemValues"/> that they are laid out by.</summary>
internal sealed record StoredTotals(
    Rational[] Values,
    bool HasAllValues,
    Measure[] Measures,
    Rational[] Levels,
    int[] Unused,
    StoredExperiment[] Experiments,
    StoredAveraging? Averaging = null,
    long? EventLimit = null)
{
    public static StoredTotals Of(SystemValues values, ShardTotals totals) => new(
        values.Values,
        values.IsComplete,
        totals.Measures,
        totals.Levels,
        totals.UnusedComponents,
        Array.ConvertAll(totals.Experiments, each => new StoredExperiment(each.TotalReplications, Array.ConvertAll(each.Totals, StoredTally.Of))),
        totals.Tuning.Averaging is { } time ? new StoredAveraging(time.Horizon, time.Warmup, time.Length, time.CorrelationTime) : null,
        totals.Tuning.EventLimit);

    public SystemValues ToValues() => new(Values, HasAllValues);

    public ShardTotals ToTotals() => new(
        Measures,
        Levels,
        Unused,
        new SimulationTuning(Averaging is { } time ? new AveragingPeriod(time.Horizon, time.Warmup, time.Length, time.Look) : null, EventLimit),
        Array.ConvertAll(Experiments, each => new ShardContribution(each.AllRuns, Array.ConvertAll(each.Tallies, tally => tally.ToTally()))));

    /// <summary>The defaults on which the shards of one run agree, unless their machines round differently.</summary>
    public Trait[] Traits() =>
    [
        Trait.List("the list of the system's values", Values),
        Trait.List("the number of runs", Experiments.Select(each => each.AllRuns)),
        Trait.Number("the horizon", Averaging?.Horizon),
        Trait.Number("the warm-up", Averaging?.Warmup),
    ];
}

internal sealed record StoredAveraging(double Horizon, double Warmup, double Length, double Look);

internal sealed record StoredExperiment(long AllRuns, StoredTally[] Tallies);

/// <summary>A <see cref="ReplicationTotals"/>. Its sums are little-endian doubles, so that no bit is lost.</summary>
internal sealed record StoredTally(int Group, long First, long Runs, long Events, byte[] Sums)
{
    public static StoredTally Of(ReplicationTotals tally)
    {
        var bytes = new byte[sizeof(double) * tally.Sums.Length];
        for (var i = 0; i < tally.Sums.Length; i++)
        {
            BinaryPrimitives.WriteDoubleLittleEndian(bytes.AsSpan(sizeof(double) * i), tally.Sums[i]);
        }

        return new(tally.Group, tally.First, tally.Replications, tally.Events, bytes);
    }

    public ReplicationTotals ToTally()
    {
        var sums = new double[Sums.Length / sizeof(double)];
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] = BinaryPrimitives.ReadDoubleLittleEndian(Sums.AsSpan(sizeof(double) * i));
        }

        return new ReplicationTotals(Group, First, sums) { Replications = Runs, Events = Events };
    }
}
