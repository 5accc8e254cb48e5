using System.Globalization;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Replications;

/// <summary>A Monte Carlo experiment: independent replications, each of which adds to an array of totals.</summary>
/// <remarks>
/// Cost is counted in steps of roughly ten nanoseconds. Step counts decide the defaults and the order of summation,
/// so they must depend only on the model and the options, and never on the machine.
/// </remarks>
internal abstract class Experiment
{
    /// <summary>The default cost of all replications together, which is a second or two on one core.</summary>
    protected const double DefaultSteps = 1e8;

    private const long MaxDefaultReplications = 1_000_000;

    // Samples take 8 bytes each, in memory and in shards.
    private const long MaxDefaultSamples = 2_000_000, MaxSamples = 100_000_000;

    /// <summary>The number of totals in each group.</summary>
    public abstract int TotalCount { get; }

    /// <summary>The approximate cost of one replication.</summary>
    public abstract double StepsPerReplication { get; }

    /// <summary>The approximate cost of <see cref="ReplicationRunner.Collect"/>.</summary>
    public virtual double StepsToCollect => TotalCount;

    /// <summary>The number of values that are kept of each single replication, for quantiles.</summary>
    public virtual int SamplesPerReplication => 0;

    public virtual long DefaultReplications => (long)RoundToTwoDigits(Math.Clamp(
        Math.Min(DefaultSteps / StepsPerReplication, (double)MaxDefaultSamples / SamplesPerReplication),
        GroupTotals.MaxGroups,
        MaxDefaultReplications));

    /// <summary>Appends the <see cref="SamplesPerReplication"/> values that one replication's totals give.</summary>
    public virtual void AddSamples(double[] totals, List<double> samples)
    {
    }

    /// <exception cref="LimitException">The samples of so many replications would take too much memory.</exception>
    public void CheckSampleCount(long replications)
    {
        if ((double)replications * SamplesPerReplication > MaxSamples)
        {
            throw new LimitException(
                $"the quantiles of {SamplesPerReplication} results in {replications} runs exceed the limit of "
                + $"{MaxSamples} stored values; ask for fewer runs, levels or periods");
        }
    }

    /// <summary>Creates the runner for one thread.</summary>
    public abstract ReplicationRunner CreateRunner();

    protected static double RoundToTwoDigits(double value) =>
        double.Parse(value.ToString("E1", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
