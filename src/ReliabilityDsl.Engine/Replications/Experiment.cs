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

    /// <summary>The number of totals in each group.</summary>
    public abstract int TotalCount { get; }

    /// <summary>The approximate cost of one replication.</summary>
    public abstract double StepsPerReplication { get; }

    /// <summary>The approximate cost of <see cref="ReplicationRunner.Collect"/>.</summary>
    public virtual double StepsToCollect => TotalCount;

    public long DefaultReplications => (long)RoundToTwoDigits(
        Math.Clamp(DefaultSteps / StepsPerReplication, GroupTotals.MaxGroups, MaxDefaultReplications));

    /// <summary>Creates the runner for one thread.</summary>
    public abstract ReplicationRunner CreateRunner();

    protected static double RoundToTwoDigits(double value) =>
        double.Parse(value.ToString("E1", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
