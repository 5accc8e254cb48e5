namespace ReliabilityDsl.Engine.Simulation.Estimation;

/// <summary>How much a simulation could have missed.</summary>
/// <param name="Look">The weight of one independent look at the system: a run, or the time for which its state persists.</param>
/// <param name="Rates">About how often each component jumps.</param>
internal sealed record DetectionLimits(double Look, double[] Rates)
{
    public double TotalRate { get; } = Rates.Sum();

    /// <summary>The chance of the least likely combination of states that last for much of a run.</summary>
    public double LeastLasting { get; init; } = double.PositiveInfinity;

    /// <summary>For time averages, the rarities of runs that record this much time in all.</summary>
    public Func<double, UnobservedEventBound>? RaritiesIn { get; init; }
}
