using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation.Evaluation;

namespace ReliabilityDsl.Engine.Simulation.Estimation;

/// <summary>What is summed over runs for each level.</summary>
internal enum Fate
{
    /// <summary>The time until failure, or until the run was cut short.</summary>
    Time,

    /// <summary>The runs that can never fail.</summary>
    Endless,
    CutShort,

    /// <summary>The time, and the failures, after the first tenth of the events that a run may have.</summary>
    LateTime,
    LateFailure,
}

/// <summary>Where each total of the first failure lies in a flat array.</summary>
internal sealed class LifetimeLayout
{
    public const int Runs = 0;
    private const int Fates = (int)Fate.LateFailure + 1;

    private readonly int levels, survivors, causes, gains;

    public LifetimeLayout(Scope scope, CompiledCircuit compiled, Measure[] measures)
    {
        (Scope, Compiled, levels) = (scope, compiled, scope.Levels.Length);
        Times = measures.Contains(Measure.Reliability) ? Array.ConvertAll(scope.Question.Times!, time => time.ToDouble()) : [];
        (HasCauses, HasGains) = (measures.Contains(Measure.BarlowProschan), measures.Contains(Measure.Natvig));
        AwaitsFailure = Array.Exists(measures, measure => measure != Measure.Reliability);
        int After(int start, int rows) => (int)GroupTotals.WithinLimit(start + (long)rows * levels);
        survivors = After(Runs + 1, Fates);
        causes = After(survivors, Times.Length);
        gains = After(causes, HasCauses ? scope.System.Components.Length : 0);
        Width = After(gains, HasGains ? scope.System.Components.Length : 0);
    }

    public Scope Scope { get; }

    public CompiledCircuit Compiled { get; }

    /// <summary>Those of <c>reliability</c>.</summary>
    public double[] Times { get; }

    public bool HasCauses { get; }

    public bool HasGains { get; }

    /// <summary>Whether a run goes on past the last of the times.</summary>
    public bool AwaitsFailure { get; }

    public int Width { get; }

    public static int Of(Fate fate, int level) => Runs + 1 + level * Fates + (int)fate;

    public int Survivors(int level, int moment) => survivors + level * Times.Length + moment;

    public int Causes(int component, int level) => causes + component * levels + level;

    public int Gain(int component, int level) => gains + component * levels + level;
}
