using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.RareStates;

/// <summary>
/// Sums over the batches of one <see cref="RareLevel"/>, which show how even the weights of its annealing are. Each
/// weight is in units of the pilot's probability, so that its square does not underflow.
/// </summary>
/// <param name="sums">The sums of all groups, in the order in which <see cref="Add"/> stores them.</param>
/// <param name="batches">The number of batches.</param>
internal sealed class WeightStatistics(double[] sums, double batches)
{
    public const int TotalCount = 6;

    private const int Annealed = 0, AnnealedSquares = 1, Remainder = 2, RemainderSquares = 3, OfCuts = 4, Unit = 5;

    /// <summary>Whether a few batches have most of the weight, so that their variance is not reliable.</summary>
    public bool IsUneven => EffectiveBatches < Jackknife.MinObservations;

    // This is Kish's effective sample size.
    private double EffectiveBatches => sums[Annealed] > 0 ? sums[Annealed] * sums[Annealed] / sums[AnnealedSquares] : 0;

    /// <param name="totals">The sums of one group.</param>
    /// <param name="annealed">The weight of all particles of a batch.</param>
    /// <param name="remainder">The weight of the particles that contain no known cut.</param>
    /// <param name="ofCuts">The weight of the failed samples of the known cuts.</param>
    /// <param name="unit">The pilot's probability. It is stored because a merge may tune differently.</param>
    public static void Add(Span<double> totals, double annealed, double remainder, double ofCuts, double unit)
    {
        totals[Annealed] += annealed / unit;
        totals[AnnealedSquares] += annealed / unit * (annealed / unit);
        totals[Remainder] += remainder / unit;
        totals[RemainderSquares] += remainder / unit * (remainder / unit);
        totals[OfCuts] += ofCuts / unit;
        totals[Unit] += unit;
    }

    /// <summary>
    /// Returns the probability that one independent observation of the annealing stands for. A way to fail that is less
    /// probable may be missing from the estimate.
    /// </summary>
    public double OneObservation(RareLevel level)
    {
        var probability = (sums[Remainder] + sums[OfCuts]) / batches;
        var relativeVariance = Math.Max(1 / Math.Max(EffectiveBatches, 1) - 1 / batches, 0);
        var fraction = Math.Max(relativeVariance, 1 / (batches * level.ParticleCount));
        var typicalRemainder = sums[Remainder] > 0 ? sums[RemainderSquares] / sums[Remainder] / batches : 0;
        return sums[Unit] / batches * Math.Max(fraction * (probability > 0 ? probability : 1), typicalRemainder);
    }
}
