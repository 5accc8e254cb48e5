using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// Implicit time steps for a large stiff CTMC. Their length depends on how fast the distribution changes, and not on
/// the highest rate. With the resolvent R = σ (σ − Q)⁻¹ and the Laguerre polynomials L(k, x),
/// p exp(t Q) = Σ L(k, σ t) p R (I − R)^k. Each term costs one linear system, and serves all times within the step.
/// </summary>
/// <remarks>
/// The error of each state is held to a fraction of its own probability. The matrix exp(t Q) has no negative entry, so
/// it does not increase such a relative error, and the errors of the steps add up.
/// </remarks>
internal sealed class LaguerreSteps(RateMatrix rates, double[] exitRates, MemoryLease memory)
{
    /// <summary>The relative error at which the series of one step ends.</summary>
    public const double Tolerance = 1e-9;

    // σ times the duration of a step. The polynomials are at most exp(σ t / 2), which amplifies all errors.
    private const double ScaledDuration = 10;

    // The duration is adapted to the first number of terms. A step that needs more than the second is rejected.
    private const int TargetTerms = 24, MaxTerms = 40;
    private const double MaxGrowth = 4, RejectionFactor = 0.4;

    // A probability is resolved until it has decayed to this fraction of its own peak. Both are taken relative to the
    // probability that is not yet absorbed.
    private const double ResolvedDecay = 1e-40, MinResolvedProbability = 1e-200;

    private static readonly double PolynomialBound = Math.Exp(ScaledDuration / 2);

    private readonly double[] peaks = memory.Allocate<double>(exitRates.Length);
    private readonly double[] floors = memory.Allocate<double>(exitRates.Length);

    /// <summary>The duration that the latest step proposes for the next one.</summary>
    public double NextDuration { get; private set; }

    private Resolvent Resolvent => field ??= new Resolvent(rates, exitRates, memory);

    /// <summary>The duration to try for a step from this time.</summary>
    public double ChooseDuration(double now) => NextDuration == 0 ? now / 2 : NextDuration;

    /// <summary>Returns a copy in which the probabilities that are too small to be resolved are 0.</summary>
    public double[] WithoutUnresolved(double[] distribution) =>
        [.. distribution.Select((p, state) => p < floors[state] ? 0 : p)];

    /// <summary>Returns the distribution after each duration, or null if the step is too long.</summary>
    /// <param name="initial">The distribution at the start.</param>
    /// <param name="durations">Ascending durations. The last is that of the step, and is above 0.</param>
    /// <param name="maxWork">The step is given up when it has needed more work.</param>
    public (double[][]? Distributions, double RelativeError, double Work) TryStep(
        double[] initial, double[] durations, double maxWork)
    {
        UpdateFloors(initial);
        var shift = ScaledDuration / durations[^1];
        var workBefore = Resolvent.Work;
        var (term, solverError) = Resolvent.ApplyFirst(shift, initial);
        double[] magnitudes = [.. term];
        var sums = Array.ConvertAll(durations, _ => (double[])term.Clone());
        var polynomials = Array.ConvertAll(durations, duration => Laguerre(shift * duration));

        // A time within the step may have probabilities as low as those at its start.
        var upperLimits = durations.Length > 1 ? initial : null;
        var previousSize = double.PositiveInfinity;
        for (var k = 1; k <= MaxTerms && Resolvent.Work - workBefore <= maxWork; k++)
        {
            var (product, error) = Resolvent.Apply(term);
            solverError = Math.Max(solverError, error);
            for (var state = 0; state < term.Length; state++)
            {
                var difference = term[state] - product[state];
                term[state] = Math.Abs(difference) < EngineLimits.UnderflowThreshold ? 0 : difference;
                magnitudes[state] = Math.Max(magnitudes[state], Math.Abs(difference));
            }

            for (var i = 0; i < sums.Length; i++)
            {
                DenseAlgebra.AddScaled(sums[i], polynomials[i][k], term);
            }

            // Two terms must be small, because one can be small by chance.
            var size = PolynomialBound * RelativeSize(term, sums[^1], upperLimits);
            if (size + previousSize <= Tolerance)
            {
                // The terms fall like y^k, where y is about proportional to the duration.
                var growth = Math.Pow(Tolerance / PolynomialBound, 1.0 / TargetTerms - 1.0 / k);
                NextDuration = durations[^1] * Math.Min(growth, MaxGrowth);
                var noise = PolynomialBound * solverError * RelativeSize(magnitudes, sums[^1], upperLimits);
                Array.ForEach(sums, Normalize);
                return (sums, size + previousSize + noise, Resolvent.Work - workBefore);
            }

            previousSize = size;
        }

        NextDuration = RejectionFactor * durations[^1];
        return (null, 0, Resolvent.Work - workBefore);
    }

    private static double[] Laguerre(double x)
    {
        var values = new double[MaxTerms + 1];
        values[0] = 1;
        values[1] = 1 - x;
        for (var k = 1; k < MaxTerms; k++)
        {
            values[k + 1] = ((2 * k + 1 - x) * values[k] - k * values[k - 1]) / (k + 1);
        }

        return values;
    }

    // Only a probability that is not resolved can have become negative.
    private static void Normalize(double[] distribution)
    {
        foreach (ref var p in distribution.AsSpan())
        {
            p = p < EngineLimits.UnderflowThreshold ? 0 : p;
        }

        DenseAlgebra.Divide(distribution, DenseAlgebra.Sum(distribution));
    }

    private double RelativeSize(double[] vector, double[] distribution, double[]? upperLimits)
    {
        var largest = 0.0;
        for (var state = 0; state < vector.Length; state++)
        {
            var p = upperLimits is null ? distribution[state] : Math.Min(distribution[state], upperLimits[state]);
            largest = Math.Max(largest, Math.Abs(vector[state]) / Math.Max(p, floors[state]));
        }

        return largest;
    }

    private void UpdateFloors(double[] distribution)
    {
        var unabsorbed = EngineLimits.UnderflowThreshold;
        for (var state = 0; state < distribution.Length; state++)
        {
            unabsorbed += exitRates[state] > 0 ? distribution[state] : 0;
        }

        for (var state = 0; state < distribution.Length; state++)
        {
            peaks[state] = exitRates[state] > 0 ? Math.Max(peaks[state], distribution[state] / unabsorbed) : 0;
            floors[state] = Math.Max(ResolvedDecay * peaks[state] * unabsorbed, MinResolvedProbability);
        }
    }
}
