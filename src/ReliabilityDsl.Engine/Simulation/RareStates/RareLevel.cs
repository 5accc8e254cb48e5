namespace ReliabilityDsl.Engine.Simulation.RareStates;

/// <summary>
/// How the states below one rare level are sampled. In a batch, the vectors that contain a known cut come from
/// <see cref="KnownCuts"/>. Any other comes from the last annealing whose own components fail the system in it.
/// </summary>
/// <param name="Level">The index of the level.</param>
/// <param name="Probability">The pilot's rough estimate of P(φ &lt; level).</param>
/// <param name="Annealings">The annealings. The first has all components, and each later one has fewer.</param>
/// <param name="Cuts">The known cuts.</param>
/// <param name="CutSampleCount">The number of samples from the known cuts in a batch.</param>
/// <param name="Steps">The approximate cost of a batch, without the recording of its vectors.</param>
internal sealed record RareLevel(
    int Level, double Probability, Annealing[] Annealings, KnownCuts Cuts, int CutSampleCount, double Steps)
{
    public int ParticleCount => Annealings[0].ParticleCount;

    /// <summary>The approximate number of independent observations in a batch, for each unit of probability.</summary>
    public double Density { get; } = Annealings[0].ParticleCount / 2.0 / Probability;
}

/// <summary>The settings of one run of an <see cref="Annealer"/> in each batch.</summary>
internal sealed record Annealing(AnnealingSchedule Schedule, int ParticleCount);
