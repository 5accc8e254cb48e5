using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Simulation.RareStates;

/// <summary>
/// The distributions that an <see cref="Annealer"/> passes through, from one in which the system usually fails
/// (β = 0) to the true one (β = 1). It is immutable, so all threads share it.
/// </summary>
internal sealed class AnnealingSchedule
{
    /// <summary>The particles are resampled after each stage, and a stage has this many Gibbs sweeps.</summary>
    public const int SweepsPerStage = 3;

    private readonly StateDistribution distribution;

    // Equal components share their rows of the tables.
    private readonly ValueDistribution[] distinct;
    private readonly int[] indexInDistinct;

    // By sweep and distinct component. The first table is the start.
    private readonly TemperedValues[][] tables;

    /// <param name="distribution">The true distribution.</param>
    /// <param name="start">How the particles start.</param>
    /// <param name="exponents">The exponent β at the start and after each stage. It rises from 0 to 1.</param>
    public AnnealingSchedule(StateDistribution distribution, AnnealingStart start, double[] exponents)
    {
        this.distribution = distribution;
        Start = start;
        Exponents = exponents;
        distinct = [.. distribution.Components.Distinct()];
        var indices = distinct.Index().ToDictionary(each => each.Item, each => each.Index);
        indexInDistinct = Array.ConvertAll(distribution.Components, component => indices[component]);
        tables = [.. Enumerable.Range(0, StageCount * SweepsPerStage + 1).Select(CreateTable)];
    }

    public AnnealingStart Start { get; }

    public double[] Exponents { get; }

    public int StageCount => Exponents.Length - 1;

    /// <summary>Returns the distribution of a component after this number of sweeps.</summary>
    public TemperedValues After(int sweeps, int component) => tables[sweeps][indexInDistinct[component]];

    /// <summary>Returns a schedule whose stages have equal lengths.</summary>
    /// <param name="lengths">The length of each present stage. The new stages have a length of at most 1.</param>
    /// <param name="maxStages">The largest number of stages. They are longer if there would be more.</param>
    public AnnealingSchedule Equalise(double[] lengths, int maxStages)
    {
        var ends = CumulativeSums.Compute(lengths);
        var count = (int)Math.Clamp(Math.Ceiling(ends[^1]), 1, maxStages);
        var exponents = new double[count + 1];
        var old = 0;
        for (var stage = 1; stage < count; stage++)
        {
            var position = ends[^1] * stage / count;
            while (ends[old] < position)
            {
                old++;
            }

            var remaining = (ends[old] - position) / lengths[old];
            exponents[stage] = double.Lerp(Exponents[old + 1], Exponents[old], remaining);
        }

        exponents[count] = 1;
        return new AnnealingSchedule(distribution, Start, exponents);
    }

    private TemperedValues[] CreateTable(int sweeps)
    {
        var (stage, part) = Math.DivRem(sweeps, SweepsPerStage);
        var beta = part == 0
            ? Exponents[stage]
            : double.Lerp(Exponents[stage], Exponents[stage + 1], (double)part / SweepsPerStage);
        return Array.ConvertAll(distinct, component =>
        {
            var probabilities = component.Temper(beta, Start.Hot);
            return new TemperedValues(probabilities, CumulativeSums.Compute(probabilities));
        });
    }
}

/// <summary>How the particles of an <see cref="Annealer"/> start.</summary>
/// <param name="Components">The components that are annealed. All others stay intact.</param>
/// <param name="Hot">The distribution of the components in which φ is not monotone.</param>
/// <param name="DrawsPerParticle">The number of vectors that are drawn for each particle, if any is random.</param>
internal sealed record AnnealingStart(int[] Components, HotDistribution Hot, int DrawsPerParticle);

/// <summary>The probabilities of the values of one component at one exponent, and their cumulative sums.</summary>
internal readonly record struct TemperedValues(double[] Probabilities, double[] Cumulative);
