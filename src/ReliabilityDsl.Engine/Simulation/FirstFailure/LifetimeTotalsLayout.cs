using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation.SamplePaths;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.FirstFailure;

/// <summary>The totals that a lifetime experiment has for each level, in their stored order.</summary>
internal enum LifetimeTotal
{
    /// <summary>The total time on test: the time until failure, or until the replication was stopped.</summary>
    TimeOnTest,

    /// <summary>The number of replications that can never fail.</summary>
    NeverFailing,

    /// <summary>
    /// The number of other replications that ended without a failure. They stopped at the event limit, or at the last
    /// time if only the reliability was requested.
    /// </summary>
    Censored,

    /// <summary>The part of <see cref="TimeOnTest"/> after the first tenth of the event limit.</summary>
    TailTime,

    /// <summary>The number of failures during the <see cref="TailTime"/>.</summary>
    TailFailures,
}

/// <summary>The positions of the totals of a lifetime experiment in a flat array.</summary>
/// <remarks>
/// <para>
/// Shards store these totals, so their order and meaning are a file format. Each total is a sum over replications.
/// Levels and times are in ascending order, and all components of the system are in their declared order. Of two
/// indices, the second changes faster. The array contains, in this order:
/// </para>
/// <list type="number">
/// <item>The number of replications.</item>
/// <item>The totals by level and <see cref="LifetimeTotal"/>.</item>
/// <item>For <c>reliability</c> or <c>unreliability</c>, by level and time: the survivors until then.</item>
/// <item>Instead, by level and period: the fraction of the period that was survived.</item>
/// <item>For <c>barlow-proschan</c>, by cause and level: its share in causing the first failure.</item>
/// <item>For <c>natvig</c>, by component and level: the time that one minimal repair would have gained.</item>
/// </list>
/// </remarks>
internal sealed class LifetimeTotalsLayout
{
    public const int ReplicationCountIndex = 0;

    private const int LevelTotalsOffset = ReplicationCountIndex + 1;
    private const int TotalsPerLevel = (int)LifetimeTotal.TailFailures + 1;

    private readonly int levelCount, survivorsOffset, causesOffset, gainsOffset;
    private readonly (double From, double Length)[] periods;

    public LifetimeTotalsLayout(ResolvedQuery query, CompiledGateGraph graph, Measure[] measures)
    {
        Query = query;
        Graph = graph;
        var when = Array.Exists(measures, measure => measure.IsMissionProbability) ? query.When : null;
        periods = Array.ConvertAll(when?.Periods ?? [], period => (period.From.ToDouble(), period.Length.ToDouble()));
        var ends = when?.Match(() => [], times => times, list => [.. list.Select(period => period.To).Order()]);
        Times = Array.ConvertAll(ends ?? [], time => time.ToDouble());
        HasCauses = measures.Contains(Measure.BarlowProschan);
        HasGains = measures.Contains(Measure.Natvig);
        RunsUntilFailure = Array.Exists(measures, measure => !measure.IsMissionProbability);

        levelCount = query.Levels.Length;
        var componentCount = query.System.Components.Length;
        int EndOf(int offset, int perLevel) => GroupTotals.CheckTotalCount(offset + (long)perLevel * levelCount);
        survivorsOffset = EndOf(LevelTotalsOffset, TotalsPerLevel);
        causesOffset = EndOf(survivorsOffset, Times.Length);
        gainsOffset = EndOf(causesOffset, HasCauses ? query.CauseCount : 0);
        TotalCount = EndOf(gainsOffset, HasGains ? componentCount : 0);
    }

    public ResolvedQuery Query { get; }

    public CompiledGateGraph Graph { get; }

    /// <summary>The times at which the reliability is requested, or the ends of its periods. They ascend.</summary>
    public double[] Times { get; }

    public bool HasCauses { get; }

    public bool HasGains { get; }

    /// <summary>Whether a replication continues after the last of the times.</summary>
    public bool RunsUntilFailure { get; }

    public int TotalCount { get; }

    public static int IndexOf(LifetimeTotal total, int level) =>
        LevelTotalsOffset + level * TotalsPerLevel + (int)total;

    public int SurvivorsIndex(int level, int timeIndex) => survivorsOffset + level * Times.Length + timeIndex;

    public int CauseIndex(int component, int level) => causesOffset + component * levelCount + level;

    public int GainIndex(int component, int level) => gainsOffset + component * levelCount + level;

    /// <summary>Adds the lifetimes of one replication to the totals of a runner.</summary>
    /// <param name="totals">The totals.</param>
    /// <param name="lifetimes">By level: the time of the failure, or the time at which the replication ended.</param>
    /// <param name="survivingLevels">The number of levels, from the lowest, that have not failed.</param>
    /// <param name="neverFailingLevels">The number of those that can never fail.</param>
    /// <param name="tailStart">The time at which the <see cref="LifetimeTotal.TailTime"/> starts.</param>
    public void AddReplication(
        double[] totals, double[] lifetimes, int survivingLevels, int neverFailingLevels, double tailStart)
    {
        totals[ReplicationCountIndex]++;
        for (var level = 0; level < levelCount; level++)
        {
            var hasFailed = level >= survivingLevels;
            var time = lifetimes[level];
            totals[IndexOf(LifetimeTotal.TimeOnTest, level)] += time;
            totals[IndexOf(LifetimeTotal.TailTime, level)] += Math.Max(time - tailStart, 0);
            if (!hasFailed)
            {
                var outcome = level < neverFailingLevels ? LifetimeTotal.NeverFailing : LifetimeTotal.Censored;
                totals[IndexOf(outcome, level)]++;
            }
            else if (time > tailStart)
            {
                totals[IndexOf(LifetimeTotal.TailFailures, level)]++;
            }

            for (var period = 0; period < periods.Length; period++)
            {
                var (from, length) = periods[period];
                totals[SurvivorsIndex(level, period)] += hasFailed ? Math.Clamp((time - from) / length, 0, 1) : 1;
            }

            var survivedTimes = hasFailed ? CountTimesBefore(time) : Times.Length;
            if (survivedTimes > 0 && periods.Length == 0)
            {
                totals[SurvivorsIndex(level, survivedTimes - 1)]++;
            }
        }
    }

    /// <summary>Adds the totals of a runner to those of a group, and clears them.</summary>
    public void MoveTotals(double[] totals, double[] groupSums)
    {
        // Each replication was counted only at the last time that it survived. It also survived all earlier times.
        for (var level = 0; level < levelCount && periods.Length == 0; level++)
        {
            for (var timeIndex = Times.Length - 2; timeIndex >= 0; timeIndex--)
            {
                totals[SurvivorsIndex(level, timeIndex)] += totals[SurvivorsIndex(level, timeIndex + 1)];
            }
        }

        GroupTotals.AddAndClear(totals, groupSums);
    }

    private int CountTimesBefore(double lifetime)
    {
        var index = Array.BinarySearch(Times, lifetime / Clock.SameInstantRatio);
        return index < 0 ? ~index : index;
    }
}
