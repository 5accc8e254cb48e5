namespace ReliabilityDsl.Engine.Measures;

/// <summary>
/// The quantities of the time until φ first falls below a level, computed or simulated. A system that starts below it has failed at 0.
/// </summary>
internal abstract class LifetimeQuantities(ResolvedQuery scope)
{
    private double?[]? totalGain;

    public ResolvedQuery Query { get; } = scope;

    /// <summary>P(φ ≥ m throughout [0, t]), for this one of the question's times.</summary>
    public abstract double Reliability(int level, int moment);

    public abstract double MeanTimeToFailure(int level);

    /// <summary>P(this component's move is what first takes φ below the level).</summary>
    public abstract double FirstFailureProbability(int component, int level);

    /// <summary>∫ S(t) (−ln S(t)) birnbaum(t) dt: the life gained by one minimal repair. Asked of every component.</summary>
    public abstract double MinimalRepairGain(int component, int level);

    public virtual double TotalMinimalRepairGain(int level) => (totalGain ??= new double?[Query.Levels.Length])[level] ??=
        Enumerable.Range(0, Query.System.Components.Length).Sum(component => MinimalRepairGain(component, level));
}
