namespace ReliabilityDsl.Engine.Simulation.Estimators;

/// <summary>The facts that tell how large an effect an experiment may have failed to observe.</summary>
/// <param name="ObservationWeight">
/// The weight of one independent observation: 1 for a replication, or the correlation time for a time average.
/// </param>
/// <param name="TransitionRates">For each component, the approximate rate of its transitions.</param>
internal sealed record DetectionLimits(double ObservationWeight, double[] TransitionRates)
{
    public double TotalTransitionRate { get; init; } = TransitionRates.Sum();

    /// <summary>The probability of the least probable combination of states that last for much of a run.</summary>
    public double MinLongSojournProbability { get; init; } = double.PositiveInfinity;

    /// <summary>For importance sampling, the effect of one observation on each average.</summary>
    public SamplingResolution? Resolution { get; init; }

    /// <summary>For time averages, gives the bound on unobserved events from the total simulated time.</summary>
    public Func<double, UnobservedEventBound>? UnobservedEventsInTime { get; init; }
}
