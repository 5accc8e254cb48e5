using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.FirstFailure;

/// <summary>The lifetime quantities, as averages of the simulated totals, read through the jackknife.</summary>
internal sealed class SimulatedLifetimeQuantities(LifetimeTotalsLayout layout, double[][] sums, Jackknife jackknife)
    : LifetimeQuantities(layout.Query)
{
    private readonly double[] groupSizes =
        Array.ConvertAll(sums, totals => totals[LifetimeTotalsLayout.ReplicationCountIndex]);

    private readonly Dictionary<int, double[]> gainsByLevel = [];

    public double Replications => field > 0 ? field : field = groupSizes.Sum();

    private double OneReplication => 1 / Replications;

    /// <summary>Returns a total over all groups.</summary>
    public double SumOf(LifetimeTotal total, int level) =>
        sums.Sum(totals => totals[LifetimeTotalsLayout.IndexOf(total, level)]);

    public override double Reliability(int level, int timeIndex) =>
        ReadAverage(layout.SurvivorsIndex(level, timeIndex), OneReplication);

    // The totals are counts, so their difference is exact.
    public override double Unreliability(int level, int timeIndex) => jackknife.ReadAverage(
        group => groupSizes[group] - sums[group][layout.SurvivorsIndex(level, timeIndex)], groupSizes, OneReplication);

    /// <summary>
    /// Returns the mean lifetime. A censored replication gets the mean residual life of an exponential tail, whose rate
    /// is estimated from the late parts of all long replications.
    /// </summary>
    public override double MeanTimeToFailure(int level)
    {
        if (SumOf(LifetimeTotal.NeverFailing, level) > 0)
        {
            return double.PositiveInfinity;
        }

        double MeanOf(LifetimeTotal total) => ReadAverage(
            LifetimeTotalsLayout.IndexOf(total, level), SumOf(total, level) * OneReplication * OneReplication);

        // An average is read in every case below, so that an unknown value gets an infinite standard error.
        var timeOnTest = MeanOf(LifetimeTotal.TimeOnTest);
        if (SumOf(LifetimeTotal.Censored, level) == 0)
        {
            return timeOnTest;
        }

        if (SumOf(LifetimeTotal.TailFailures, level) == 0)
        {
            return double.NaN;
        }

        return timeOnTest
            + MeanOf(LifetimeTotal.Censored) * MeanOf(LifetimeTotal.TailTime) / MeanOf(LifetimeTotal.TailFailures);
    }

    public override double FirstFailureProbability(int component, int level) =>
        layout.Graph.Uses(component) && Query.TypeOf(component).StatePairs.Length > 0
            ? ReadAverage(layout.CauseIndex(component, level), OneReplication)
            : 0;

    public override double MinimalRepairGain(int component, int level) =>
        layout.Graph.Uses(component) ? ReadAverage(layout.GainIndex(component, level), GainOfOneObservation(level)) : 0;

    public override double TotalMinimalRepairGain(int level) =>
        jackknife.ReadAverage(group => GainsByGroup(level)[group], groupSizes, GainOfOneObservation(level));

    private double GainOfOneObservation(int level) =>
        Math.Abs(GainsByGroup(level).Sum()) * OneReplication * OneReplication;

    /// <summary>Returns the sum of the gains of all components in each group.</summary>
    private double[] GainsByGroup(int level)
    {
        if (!gainsByLevel.TryGetValue(level, out var gains))
        {
            var components = Enumerable.Range(0, Query.System.Components.Length);
            gains = Array.ConvertAll(sums, totals => components.Sum(i => totals[layout.GainIndex(i, level)]));
            gainsByLevel[level] = gains;
        }

        return gains;
    }

    private double ReadAverage(int index, double oneObservation) =>
        jackknife.ReadAverage(group => sums[group][index], groupSizes, oneObservation);
}
