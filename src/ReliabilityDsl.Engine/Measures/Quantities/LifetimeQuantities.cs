namespace ReliabilityDsl.Engine.Measures;

/// <summary>
/// The basic quantities of the system lifetime, which is the time until φ first falls below a level. They are either
/// computed or simulated. A system that starts below the level fails at time 0.
/// </summary>
internal abstract class LifetimeQuantities(ResolvedQuery query)
{
    private double?[]? totalGains;

    public ResolvedQuery Query { get; } = query;

    /// <summary>P(φ ≥ m during the whole interval [0, t]), for one of the query's time points t.</summary>
    public abstract double Reliability(int level, int timeIndex);

    /// <summary>P(φ &lt; m at some time in [0, t]). It must be summed directly, and not computed as 1 − R.</summary>
    public abstract double Unreliability(int level, int timeIndex);

    public abstract double MeanTimeToFailure(int level);

    /// <summary>The probability that a transition of this component causes the first system failure.</summary>
    public abstract double FirstFailureProbability(int component, int level);

    /// <summary>
    /// The system lifetime that one minimal repair of the component gains: ∫ S(t) (−ln S(t)) I_B(t) dt, where S is its
    /// survival function. It is read for every component, also for those that get no rows.
    /// </summary>
    public abstract double MinimalRepairGain(int component, int level);

    /// <summary>The sum of <see cref="MinimalRepairGain"/> over all components.</summary>
    public virtual double TotalMinimalRepairGain(int level)
    {
        totalGains ??= new double?[Query.Levels.Length];
        return totalGains[level] ??=
            Enumerable.Range(0, Query.System.Components.Length).Sum(component => MinimalRepairGain(component, level));
    }
}
