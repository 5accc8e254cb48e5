using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl;

public sealed partial class Measure
{
    /// <summary>P(φ = level), for the lowest value too.</summary>
    public static Measure Probability { get; } = new("probability", Keys.Point, "The chance that the system is at exactly this level.")
    {
        Symbol = "P(φ = m)",
        AtMoment = (view, at) => view.Probability(at.Level),
    };

    /// <summary>h = P(φ ≥ level).</summary>
    public static Measure Availability { get; } = new("availability", Keys.Level, "The chance that the system reaches the level.")
    {
        Symbol = "h",
        AtMoment = (view, at) => view.Availability(at.Level),
    };

    /// <summary>Q = P(φ &lt; level), summed on its own so that a small one keeps its digits.</summary>
    public static Measure Unavailability { get; } = new("unavailability", Keys.Level, "The chance that the system is below the level.")
    {
        Symbol = "Q",
        AtMoment = (view, at) => view.Unavailability(at.Level),
    };

    /// <summary>ξ = E φ.</summary>
    public static Measure Mean { get; } = new("mean", Keys.None, "The mean state of the system: its expected output.")
    {
        Symbol = "ξ",
        Objection = UnlessInRange,
        AtMoment = (view, _) => view.Mean,
    };

    /// <summary>w: how often φ falls below the level, per unit of time.</summary>
    public static Measure FailureFrequency { get; } = new(
        "failure-frequency", Keys.Level, "How often the system falls below the level, per unit of time.")
    {
        Symbol = "w",
        Needs = Needs.Failures,
        Objection = UnlessDynamic,
        AtMoment = (view, at) => view.FailureFrequency(at.Level),
    };

    /// <summary><see cref="Availability"/> over <see cref="FailureFrequency"/>. In the long run only.</summary>
    public static Measure MeanUpTime { get; } = new("mean-up-time", Keys.Level, "The mean length of a spell at or above the level.")
    {
        Symbol = "MUT",
        Needs = Needs.Failures,
        Objection = scope => UnlessLongRun(scope) ?? UnlessDynamic(scope),
        AtMoment = (view, at) => view.Availability(at.Level) / view.FailureFrequency(at.Level),
    };

    /// <summary><see cref="Unavailability"/> over <see cref="FailureFrequency"/>. In the long run only.</summary>
    public static Measure MeanDownTime { get; } = new("mean-down-time", Keys.Level, "The mean length of a spell below the level.")
    {
        Symbol = "MDT",
        Needs = Needs.Failures,
        Objection = scope => UnlessLongRun(scope) ?? UnlessDynamic(scope),
        AtMoment = (view, at) => view.Unavailability(at.Level) / view.FailureFrequency(at.Level),
    };

    /// <summary>P(φ ≥ level throughout [0, t]). It needs one or more times.</summary>
    public static Measure Reliability { get; } = new(
        "reliability", Keys.Level, "The chance that the system has never been below the level up to this time.")
    {
        Symbol = "R",
        Objection = scope => scope.IsLongRun ? "it needs one or more times, as --at gives" : null,
        OverLife = (view, at, moment) => view.Reliability(at.Level, moment),
    };

    /// <summary>The mean time from the start until φ first falls below the level; repairs count.</summary>
    public static Measure Mttf { get; } = new(
        "mttf", Keys.Level, "The mean time from the start until the system first falls below the level.")
    {
        Symbol = "MTTF",
        Objection = UnlessDynamic,
        OverLife = (view, at, _) => view.MeanTimeToFailure(at.Level),
    };

    private static Measure[] OfTheSystem =>
        [Probability, Availability, Unavailability, Mean, FailureFrequency, MeanUpTime, MeanDownTime, Reliability, Mttf];
}
