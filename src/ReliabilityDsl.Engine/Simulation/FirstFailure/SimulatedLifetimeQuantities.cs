using System.Globalization;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.FirstFailure;

/// <summary>The lifetime quantities, as averages of the simulated totals, read through the jackknife.</summary>
internal sealed class SimulatedLifetimeQuantities(
    LifetimeTotalsLayout layout, double[][] sums, Jackknife jackknife, LifetimeTailPilot? tailPilot)
    : LifetimeQuantities(layout.Query)
{
    private const string SkewWarning =
        "very long lifetimes are too rare for these runs, but they change the mean; the standard error includes them; "
        + "use the exact method or more runs";

    private readonly double[] groupSizes =
        Array.ConvertAll(sums, totals => totals[LifetimeTotalsLayout.ReplicationCountIndex]);

    private readonly Dictionary<int, double[]> gainsByLevel = [];
    private readonly Dictionary<int, double> unobservedGains = [];

    /// <summary>The number of events after which a replication was censored.</summary>
    public required long EventLimit { get; init; }

    /// <summary>Whether the hazard rate of the system is constant in the late part of a long replication.</summary>
    public required bool HasExponentialTail { get; init; }

    /// <summary>Tells whether a component or a timed event has a clock that can change φ.</summary>
    public required Predicate<int> CanCauseFailure { get; init; }

    public double Replications => field > 0 ? field : field = groupSizes.Sum();

    private double OneReplication => 1 / Replications;

    /// <summary>Returns a total over all groups.</summary>
    public double SumOf(LifetimeTotal total, int level) =>
        sums.Sum(totals => totals[LifetimeTotalsLayout.IndexOf(total, level)]);

    /// <summary>Whether the mean lifetime has censored replications, and completes them.</summary>
    public bool IsExtrapolated(int level) => HasExponentialTail
        && !MayNeverFail(level)
        && SumOf(LifetimeTotal.Censored, level) > 0
        && SumOf(LifetimeTotal.TailFailures, level) >= Jackknife.MinObservations;

    public string DescribeCensoring(int level) => string.Create(
        CultureInfo.InvariantCulture,
        $"at level {Query.Levels[level]}, {SumOf(LifetimeTotal.Censored, level)} of {Replications} runs had not failed "
        + $"at the limit of {EventLimit} events");

    /// <summary>Returns a note for each level whose mean lifetime <see cref="IsExtrapolated"/>.</summary>
    public IEnumerable<string> DescribeExtrapolations() => Enumerable
        .Range(0, layout.RunsUntilFailure ? Query.Levels.Length : 0)
        .Where(IsExtrapolated)
        .Select(level => $"{DescribeCensoring(level)}; the mttf assumes that they go on to fail at the rate that the "
            + "longest runs showed");

    public override double Reliability(int level, int timeIndex) =>
        ReadAverage(layout.SurvivorsIndex(level, timeIndex), OneReplication);

    // The totals are counts, so their difference is exact.
    public override double Unreliability(int level, int timeIndex) => jackknife.ReadAverage(
        group => groupSizes[group] - sums[group][layout.SurvivorsIndex(level, timeIndex)], groupSizes, OneReplication);

    /// <summary>
    /// Returns the mean lifetime. A censored replication gets the mean residual life of an exponential tail, whose rate
    /// is estimated from the late parts of all long replications. If that rate is not known, there is no value.
    /// </summary>
    public override double MeanTimeToFailure(int level)
    {
        if (MayNeverFail(level))
        {
            return double.PositiveInfinity;
        }

        // An average is read in every case below, so that an unknown value gets an infinite standard error.
        var meanTime = SumOf(LifetimeTotal.TimeOnTest, level) * OneReplication;
        var index = LifetimeTotalsLayout.IndexOf(LifetimeTotal.TimeOnTest, level);
        if (SumOf(LifetimeTotal.Censored, level) == 0)
        {
            return ReadSkewedAverage(group => sums[group][index], meanTime * OneReplication, UnobservedMean(index));
        }

        var timeOnTest = ReadAverage(index, meanTime * OneReplication, UnobservedMean(index));
        if (!IsExtrapolated(level))
        {
            var reason = HasExponentialTail || SumOf(LifetimeTotal.TailFailures, level) == 0
                ? "failure is impossible or too rare to estimate the mttf"
                : "their failure rate may still change, so the runs cannot estimate the mttf";
            jackknife.WarnIfBound(
                FormattableString.Invariant($"{DescribeCensoring(level)}; {reason}, which is above {meanTime:G3}"));
            return double.NaN;
        }

        double MeanOf(LifetimeTotal total) => ReadAverage(
            LifetimeTotalsLayout.IndexOf(total, level), SumOf(total, level) * OneReplication * OneReplication);
        return timeOnTest
            + MeanOf(LifetimeTotal.Censored) * MeanOf(LifetimeTotal.TailTime) / MeanOf(LifetimeTotal.TailFailures);
    }

    public override double FirstFailureProbability(int component, int level)
    {
        if (!CanCauseFailure(component))
        {
            return 0;
        }

        var censored = SumOf(LifetimeTotal.Censored, level);
        if (censored > 0)
        {
            jackknife.WarnIfBound($"{DescribeCensoring(level)}; any component may cause their failures");
        }

        return ReadAverage(layout.CauseIndex(component, level), OneReplication, censored * OneReplication);
    }

    public override double MinimalRepairGain(int component, int level)
    {
        var index = layout.GainIndex(component, level);
        return layout.Graph.Uses(component)
            ? ReadSkewedAverage(group => sums[group][index], GainOfOneObservation(level), UnobservedMean(index))
            : 0;
    }

    public override double TotalMinimalRepairGain(int level)
    {
        if (!unobservedGains.TryGetValue(level, out var unobserved))
        {
            var components = Enumerable.Range(0, Query.System.Components.Length);
            unobservedGains[level] = unobserved = components.Max(i => UnobservedMean(layout.GainIndex(i, level)));
        }

        return ReadSkewedAverage(group => GainsByGroup(level)[group], GainOfOneObservation(level), unobserved);
    }

    private bool MayNeverFail(int level) =>
        SumOf(LifetimeTotal.NeverFailing, level) > 0 || tailPilot?.MayNeverFail(level) == true;

    private double UnobservedMean(int index) => tailPilot?.UnobservedMean(index, Replications) ?? 0;

    private double ReadSkewedAverage(Func<int, double> total, double oneObservation, double unobserved)
    {
        // An exponential lifetime lacks about three average observations. Far more than that is worth a warning.
        if (unobserved > Jackknife.MinObservations * oneObservation)
        {
            jackknife.WarnIfBound(SkewWarning);
        }

        return jackknife.ReadAverage(total, groupSizes, oneObservation, unobserved);
    }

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

    private double ReadAverage(int index, double oneObservation, double minAllowance = 0) =>
        jackknife.ReadAverage(group => sums[group][index], groupSizes, oneObservation, minAllowance);
}
