using System.Buffers.Binary;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Engine.Simulation.Estimation;
using ReliabilityDsl.Engine.Simulation.Experiments;

namespace ReliabilityDsl.Shards;

/// <summary>The <see cref="ShardTotals"/> of a simulation, and the <see cref="SystemValues"/> that they are laid out by.</summary>
internal sealed record StoredTotals(
    Rational[] Values, bool HasAllValues, Measure[] Measures, StoredExperiment[] Experiments, double? Horizon = null, double? Warmup = null)
{
    public static StoredTotals Of(SystemValues values, ShardTotals totals) => new(
        values.Values,
        values.AreAll,
        totals.Measures,
        Array.ConvertAll(totals.Experiments, each => new StoredExperiment(each.AllRuns, Array.ConvertAll(each.Tallies, StoredTally.Of))),
        totals.Horizon,
        totals.Warmup);

    public SystemValues ToValues() => new(Values, HasAllValues);

    public ShardTotals ToTotals() => new(
        Measures,
        Horizon,
        Warmup,
        Array.ConvertAll(Experiments, each => new Contribution(each.AllRuns, Array.ConvertAll(each.Tallies, tally => tally.ToTally()))));
}

internal sealed record StoredExperiment(long AllRuns, StoredTally[] Tallies);

/// <summary>A <see cref="Tally"/>. Its sums are little-endian doubles, so that no bit is lost.</summary>
internal sealed record StoredTally(int Group, long First, long Runs, long Events, byte[] Sums)
{
    public static StoredTally Of(Tally tally)
    {
        var bytes = new byte[sizeof(double) * tally.Sums.Length];
        for (var i = 0; i < tally.Sums.Length; i++)
        {
            BinaryPrimitives.WriteDoubleLittleEndian(bytes.AsSpan(sizeof(double) * i), tally.Sums[i]);
        }

        return new(tally.Group, tally.First, tally.Runs, tally.Events, bytes);
    }

    public Tally ToTally()
    {
        var sums = new double[Sums.Length / sizeof(double)];
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] = BinaryPrimitives.ReadDoubleLittleEndian(Sums.AsSpan(sizeof(double) * i));
        }

        return new Tally(Group, First, sums) { Runs = Runs, Events = Events };
    }
}
