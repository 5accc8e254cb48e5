using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl;

// The measures of the system as a whole.
public sealed partial class Measure
{
    /// <summary>The probability P(φ = m). The lowest value of φ also gets a row.</summary>
    public static Measure Probability { get; } = new(
        "probability",
        MeasureKeys.ProbabilityLevel,
        "The probability that the system is at exactly this level.")
    {
        Symbol = "P(φ = m)",
        IsProbability = true,
        SystemFormula = (system, key) => system.Probability(key.Level),
    };

    /// <summary>The availability h = P(φ ≥ m).</summary>
    public static Measure Availability { get; } = new(
        "availability",
        MeasureKeys.Level,
        "The probability that the system is at or above the level.")
    {
        Symbol = "h",
        IsProbability = true,
        SystemFormula = (system, key) => system.Availability(key.Level),
    };

    /// <summary>The unavailability Q = P(φ &lt; m). It is summed directly, so a small Q keeps its digits.</summary>
    public static Measure Unavailability { get; } = new(
        "unavailability",
        MeasureKeys.Level,
        "The probability that the system is below the level.")
    {
        Symbol = "Q",
        IsProbability = true,
        SystemFormula = (system, key) => system.Unavailability(key.Level),
    };

    /// <summary>The mean ξ of φ.</summary>
    public static Measure Mean { get; } = new(
        "mean",
        MeasureKeys.None,
        "The mean output of the system.")
    {
        Symbol = "ξ",
        NotApplicableReason = UnlessInRange,
        SystemFormula = (system, _) => system.Mean,
    };

    /// <summary>The failure frequency w: how often φ falls below the level, per unit of time.</summary>
    public static Measure FailureFrequency { get; } = new(
        "failure-frequency",
        MeasureKeys.Level,
        "How often the system falls below the level, per unit of time.")
    {
        Symbol = "w",
        TimeExponent = -1,
        RequiredQuantities = RequiredQuantities.FailureFrequencies,
        NotApplicableReason = UnlessDynamic,
        SystemFormula = (system, key) => system.FailureFrequency(key.Level),
    };

    /// <summary>The mean up time h / w. It is defined in the steady state and over a period.</summary>
    public static Measure MeanUpTime { get; } = new(
        "mean-up-time",
        MeasureKeys.Level,
        "The mean time from a restoration of the system to its next failure.")
    {
        Symbol = "MUT",
        TimeExponent = 1,
        RequiredQuantities = RequiredQuantities.FailureFrequencies,
        NotApplicableReason = query => UnlessTimeAverage(query) ?? UnlessDynamic(query),
        SystemFormula = (system, key) => system.Availability(key.Level) / system.FailureFrequency(key.Level),
    };

    /// <summary>The mean down time Q / w. It is defined in the steady state and over a period.</summary>
    public static Measure MeanDownTime { get; } = new(
        "mean-down-time",
        MeasureKeys.Level,
        "The mean time that the system stays below the level after a failure.")
    {
        Symbol = "MDT",
        TimeExponent = 1,
        RequiredQuantities = RequiredQuantities.FailureFrequencies,
        NotApplicableReason = query => UnlessTimeAverage(query) ?? UnlessDynamic(query),
        SystemFormula = (system, key) => system.Unavailability(key.Level) / system.FailureFrequency(key.Level),
    };

    /// <summary>The probability that φ ≥ m during the whole interval [0, t]. It needs one or more times.</summary>
    public static Measure Reliability { get; } = new(
        "reliability",
        MeasureKeys.Level,
        "The probability that the system has never been below the level up to this time.")
    {
        Symbol = "R",
        IsProbability = true,
        NotApplicableReason = UnlessAtTimes,
        LifetimeFormula = (lifetime, key, timeIndex) => lifetime.Reliability(key.Level, timeIndex),
    };

    /// <summary>
    /// The probability F = 1 − R that φ &lt; m at some time in [0, t]. It is summed directly, so a small F keeps its
    /// digits. It needs one or more times.
    /// </summary>
    public static Measure Unreliability { get; } = new(
        "unreliability",
        MeasureKeys.Level,
        "The probability that the system has been below the level at least once up to this time.")
    {
        Symbol = "F",
        IsProbability = true,
        NotApplicableReason = UnlessAtTimes,
        LifetimeFormula = (lifetime, key, timeIndex) => lifetime.Unreliability(key.Level, timeIndex),
    };

    /// <summary>
    /// The mean time to failure: the mean time from the start until φ first falls below the level. Components may be
    /// repaired during this time.
    /// </summary>
    public static Measure Mttf { get; } = new(
        "mttf",
        MeasureKeys.Level,
        "The mean time from the start until the system first falls below the level.")
    {
        Symbol = "MTTF",
        TimeExponent = 1,
        NotApplicableReason = query => HasOnlyProbabilities(query.System.Components) ? UnlessDynamic(query) : null,
        LifetimeFormula = (lifetime, key, _) => lifetime.MeanTimeToFailure(key.Level),
    };

    /// <summary>Whether this is the reliability or the unreliability. The same work gives both.</summary>
    internal bool IsMissionProbability => this == Reliability || this == Unreliability;

    private static Measure[] SystemMeasures =>
    [
        Probability, Availability, Unavailability, Mean, FailureFrequency, MeanUpTime, MeanDownTime, Reliability,
        Unreliability, Mttf,
    ];

    // A component that is certain of its state, or whose rates are all 0, describes a lifetime that never ends.
    private static bool HasOnlyProbabilities(Component[] components) =>
        Array.TrueForAll(components, component => component.Type is ComponentType.Static)
        && Array.Exists(components, each => each.Type.InitialDistribution!.Count(p => !p.Value.IsZero) > 1);

    private static string? UnlessAtTimes(ResolvedQuery query) =>
        query.When.IsSteadyState ? "it needs one or more times; use --at" : null;
}
