using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation.Evaluation;

namespace ReliabilityDsl.Engine.Simulation.Estimation;

/// <summary>What is summed over runs for each level, in the order of the totals.</summary>
internal enum LifetimeTotal
{
    /// <summary>The time until failure, or until the run was cut short.</summary>
    Time,

    /// <summary>The runs that can never fail.</summary>
    Endless,

    /// <summary>The others that ended unfailed: at the limit on events, or at the last time where only reliability is asked for.</summary>
    CutShort,

    /// <summary>The part of <see cref="Time"/> after the first tenth of the events that a run may have.</summary>
    LateTime,

    /// <summary>The failures in that part.</summary>
    LateFailure,
}

/// <summary>Where each total of the first failure lies in a flat array.</summary>
/// <remarks>
/// <para>
/// Shards store these totals, so their order and meaning are a file format. Each is a sum over runs. Levels and times rise, components are
/// all of the system's as declared, and of two indices the second runs faster. In order:
/// </para>
/// <list type="number">
/// <item>The number of runs.</item>
/// <item>By level and <see cref="LifetimeTotal"/>.</item>
/// <item>For <c>reliability</c>, by level and time: the runs that had not failed by then.</item>
/// <item>For <c>barlow-proschan</c>, by component and level: its share of the blame for the first failure.</item>
/// <item>For <c>natvig</c>, by component and level: the time that one minimal repair of it would have gained.</item>
/// </list>
/// </remarks>
internal sealed class LifetimeTotalsLayout
{
    public const int Runs = 0;
    private const int Fates = (int)LifetimeTotal.LateFailure + 1;

    private readonly int levels, survivors, causes, gains;

    public LifetimeTotalsLayout(ResolvedQuery scope, CompiledGateGraph compiled, Measure[] measures)
    {
        (Scope, Compiled, levels) = (scope, compiled, scope.Levels.Length);
        Times = measures.Contains(Measure.Reliability) ? Array.ConvertAll(scope.When.TimePoints, time => time.ToDouble()) : [];
        (HasCauses, HasGains) = (measures.Contains(Measure.BarlowProschan), measures.Contains(Measure.Natvig));
        AwaitsFailure = Array.Exists(measures, measure => measure != Measure.Reliability);
        int After(int start, int rows) => (int)GroupTotals.WithinLimit(start + (long)rows * levels);
        survivors = After(Runs + 1, Fates);
        causes = After(survivors, Times.Length);
        gains = After(causes, HasCauses ? scope.System.Components.Length : 0);
        TotalCount = After(gains, HasGains ? scope.System.Components.Length : 0);
    }

    public ResolvedQuery Scope { get; }

    public CompiledGateGraph Compiled { get; }

    /// <summary>Those of <c>reliability</c>.</summary>
    public double[] Times { get; }

    public bool HasCauses { get; }

    public bool HasGains { get; }

    /// <summary>Whether a run goes on past the last of the times.</summary>
    public bool AwaitsFailure { get; }

    public int TotalCount { get; }

    public static int Of(LifetimeTotal fate, int level) => Runs + 1 + level * Fates + (int)fate;

    public int Survivors(int level, int moment) => survivors + level * Times.Length + moment;

    public int Causes(int component, int level) => causes + component * levels + level;

    public int Gain(int component, int level) => gains + component * levels + level;
}
