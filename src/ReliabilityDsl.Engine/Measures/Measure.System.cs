using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl;

public sealed partial class Measure
{
    /// <summary>P(φ = level), for the lowest value too.</summary>
    public static Measure Probability { get; } = new("probability", MeasureKeys.ProbabilityLevel, "The chance that the system is at exactly this level.")
    {
        Symbol = "P(φ = m)",
        SystemFormula = (view, at) => view.Probability(at.Level),
    };

    /// <summary>h = P(φ ≥ level).</summary>
    public static Measure Availability { get; } = new("availability", MeasureKeys.Level, "The chance that the system reaches the level.")
    {
        Symbol = "h",
        SystemFormula = (view, at) => view.Availability(at.Level),
    };

    /// <summary>Q = P(φ &lt; level), summed on its own so that a small one keeps its digits.</summary>
    public static Measure Unavailability { get; } = new("unavailability", MeasureKeys.Level, "The chance that the system is below the level.")
    {
        Symbol = "Q",
        SystemFormula = (view, at) => view.Unavailability(at.Level),
    };

    /// <summary>ξ = E φ.</summary>
    public static Measure Mean { get; } = new("mean", MeasureKeys.None, "The mean state of the system: its expected output.")
    {
        Symbol = "ξ",
        NotApplicableReason = UnlessInRange,
        SystemFormula = (view, _) => view.Mean,
    };

    /// <summary>w: how often φ falls below the level, per unit of time.</summary>
    public static Measure FailureFrequency { get; } = new(
        "failure-frequency", MeasureKeys.Level, "How often the system falls below the level, per unit of time.")
    {
        Symbol = "w",
        RequiredQuantities = RequiredQuantities.FailureFrequencies,
        NotApplicableReason = UnlessDynamic,
        SystemFormula = (view, at) => view.FailureFrequency(at.Level),
    };

    /// <summary><see cref="Availability"/> over <see cref="FailureFrequency"/>. In the long run only.</summary>
    public static Measure MeanUpTime { get; } = new("mean-up-time", MeasureKeys.Level, "The mean length of a spell at or above the level.")
    {
        Symbol = "MUT",
        RequiredQuantities = RequiredQuantities.FailureFrequencies,
        NotApplicableReason = scope => UnlessSteadyState(scope) ?? UnlessDynamic(scope),
        SystemFormula = (view, at) => view.Availability(at.Level) / view.FailureFrequency(at.Level),
    };

    /// <summary><see cref="Unavailability"/> over <see cref="FailureFrequency"/>. In the long run only.</summary>
    public static Measure MeanDownTime { get; } = new("mean-down-time", MeasureKeys.Level, "The mean length of a spell below the level.")
    {
        Symbol = "MDT",
        RequiredQuantities = RequiredQuantities.FailureFrequencies,
        NotApplicableReason = scope => UnlessSteadyState(scope) ?? UnlessDynamic(scope),
        SystemFormula = (view, at) => view.Unavailability(at.Level) / view.FailureFrequency(at.Level),
    };

    /// <summary>P(φ ≥ level throughout [0, t]). It needs one or more times.</summary>
    public static Measure Reliability { get; } = new(
        "reliability", MeasureKeys.Level, "The chance that the system has never been below the level up to this time.")
    {
        Symbol = "R",
        NotApplicableReason = scope => scope.When.IsSteadyState ? "it needs one or more times, as --at gives" : null,
        LifetimeFormula = (view, at, moment) => view.Reliability(at.Level, moment),
    };

    /// <summary>The mean time from the start until φ first falls below the level; repairs count.</summary>
    public static Measure Mttf { get; } = new(
        "mttf", MeasureKeys.Level, "The mean time from the start until the system first falls below the level.")
    {
        Symbol = "MTTF",
        NotApplicableReason = UnlessDynamic,
        LifetimeFormula = (view, at, _) => view.MeanTimeToFailure(at.Level),
    };

    private static Measure[] SystemMeasures =>
        [Probability, Availability, Unavailability, Mean, FailureFrequency, MeanUpTime, MeanDownTime, Reliability, Mttf];
}
