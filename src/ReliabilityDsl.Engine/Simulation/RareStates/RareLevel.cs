namespace ReliabilityDsl.Engine.Simulation.RareStates;

/// <summary>
/// How the states below one rare level are sampled. A batch has two parts: the vectors that contain a known cut come
/// from <see cref="KnownCuts"/>, and all others from one run of an <see cref="Annealer"/>.
/// </summary>
/// <param name="Level">The index of the level.</param>
/// <param name="Probability">The pilot's rough estimate of P(φ &lt; level).</param>
/// <param name="Schedule">The schedule of the annealing.</param>
/// <param name="ParticleCount">The number of particles of the annealing.</param>
/// <param name="Cuts">The known cuts.</param>
/// <param name="CutSampleCount">The number of samples from the known cuts in a batch.</param>
/// <param name="Steps">The approximate cost of a batch, without the recording of its vectors.</param>
internal sealed record RareLevel(
    int Level,
    double Probability,
    AnnealingSchedule Schedule,
    int ParticleCount,
    KnownCuts Cuts,
    int CutSampleCount,
    double Steps)
{
    /// <summary>The approximate number of independent observations in a batch, for each unit of probability.</summary>
    public double Density => ParticleCount / 2.0 / Probability;
}
