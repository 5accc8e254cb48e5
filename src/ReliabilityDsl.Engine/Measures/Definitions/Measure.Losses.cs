using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl;

// The measures of what is lost: the totals of a period, and the part of each component in the lost output.
public sealed partial class Measure
{
    /// <summary>The expected shortfall E max(0, m − φ), also called the expected demand not served.</summary>
    public static Measure Shortfall { get; } = new(
        "shortfall",
        MeasureKeys.Level,
        "The mean amount by which the output is below the level.")
    {
        RequiredQuantities = RequiredQuantities.Shortfall,
        NotApplicableReason = UnlessInRange,
        SystemFormula = (system, key) => system.Shortfall(key.Level),
    };

    /// <summary>Q times the length of a period. In power systems it is the loss of load expectation (LOLE).</summary>
    public static Measure DownTime { get; } = new(
        "down-time",
        MeasureKeys.Level,
        "The expected time in the period that the system is below the level.")
    {
        TimeExponent = 1,
        NotApplicableReason = UnlessOverPeriods,
        SystemFormula = (system, key) => system.Unavailability(key.Level) * system.PeriodLength,
    };

    /// <summary>w times the length of a period. In power systems it is the loss of load frequency (LOLF).</summary>
    public static Measure Failures { get; } = new(
        "failures",
        MeasureKeys.Level,
        "The expected number of times in the period that the system falls below the level.")
    {
        RequiredQuantities = RequiredQuantities.FailureFrequencies,
        NotApplicableReason = query => UnlessOverPeriods(query) ?? UnlessDynamic(query),
        SystemFormula = (system, key) => system.FailureFrequency(key.Level) * system.PeriodLength,
    };

    /// <summary>
    /// <see cref="Shortfall"/> times the length of a period. In power systems it is the expected energy not served
    /// (EENS).
    /// </summary>
    public static Measure TotalShortfall { get; } = new(
        "total-shortfall",
        MeasureKeys.Level,
        "The expected demand that is not met in the period, as output × time.")
    {
        RequiredQuantities = RequiredQuantities.Shortfall,
        NotApplicableReason = query => UnlessOverPeriods(query) ?? UnlessInRange(query),
        SystemFormula = (system, key) => system.Shortfall(key.Level) * system.PeriodLength,
    };

    /// <summary>
    /// The component's part of the lost output, which is φ with every component at its best value, minus φ. In each
    /// state the lost output is split by the Shapley value, so the parts add up to the whole.
    /// </summary>
    public static Measure Loss { get; } = new(
        "loss",
        MeasureKeys.Component,
        "The mean output that is lost because of the component.")
    {
        RequiredQuantities = RequiredQuantities.Losses,
        NotApplicableReason = UnlessInRange,
        SystemFormula = (system, key) => system.Loss(key.Component),
    };

    /// <summary>The <see cref="Loss"/> of a component, as a fraction of the sum over all components.</summary>
    public static Measure LossShare { get; } = new(
        "loss-share",
        MeasureKeys.Component,
        "The component's fraction of all the lost output.")
    {
        RequiredQuantities = RequiredQuantities.Losses,
        NotApplicableReason = UnlessInRange,
        SystemFormula = (system, key) => system.Loss(key.Component) / system.TotalLoss,
    };

    private static Measure[] LossMeasures => [Shortfall, DownTime, Failures, TotalShortfall, Loss, LossShare];

    private static string? UnlessOverPeriods(ResolvedQuery query) =>
        query.When.IsOverPeriods ? null : "it is a total over a period; use --over";
}
