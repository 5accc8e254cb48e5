namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>The quantity that an experiment with forced failures is tuned for. Shards store its number.</summary>
internal enum RareQuantity
{
    /// <summary>The unavailability, with the failure frequency and the other measures that follow from them.</summary>
    Unavailability,
    Unreliability,
    Mttf,
}

/// <summary>A level whose failures are rare, for some consecutive time points or periods of the query.</summary>
/// <param name="Quantity">What is estimated.</param>
/// <param name="Level">The index of the level.</param>
/// <param name="FirstTime">The index of the first time point or period, or 0 if there is none.</param>
/// <param name="TimeCount">Their number, or 1 if there is none.</param>
internal sealed record RareTarget(RareQuantity Quantity, int Level, int FirstTime, int TimeCount)
{
    /// <summary>The reason why its failures cannot be forced, so that plain runs estimate it; or null.</summary>
    public string? Obstacle { get; init; }
}
