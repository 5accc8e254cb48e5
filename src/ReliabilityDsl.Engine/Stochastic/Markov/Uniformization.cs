using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// Moves a distribution of a CTMC forward by a short time. It sums the powers of the uniformized DTMC with Poisson
/// weights. All terms are positive, so small probabilities keep their relative precision.
/// </summary>
internal sealed class Uniformization
{
    /// <summary>The most expected transitions in one step. The Poisson weight exp(−400) does not underflow.</summary>
    public const double MaxPoissonMean = 400;

    // A Poisson sum has about this many terms more than its mean, and a long one has this many times its mean.
    private const double ExtraTerms = 25, TermsPerMean = 1.5;

    // A term below this fraction of a sum does not change the sum.
    private const double RoundingError = 1e-16;

    private readonly RateMatrix inflows;
    private readonly double[] selfLoops;
    private readonly ResourceBudget budget;

    public Uniformization(RateMatrix rates, double[] exitRates, ResourceBudget budget)
    {
        this.budget = budget;
        foreach (var rate in exitRates)
        {
            Rate = Math.Max(Rate, rate);
        }

        var inverseRate = 1 / Rate;
        inflows = rates.Transpose();
        for (var i = 0; i < inflows.EntryCount; i++)
        {
            inflows.Rates[i] *= inverseRate;
        }

        selfLoops = new double[exitRates.Length];
        for (var state = 0; state < selfLoops.Length; state++)
        {
            selfLoops[state] = (Rate - exitRates[state]) * inverseRate;
        }
    }

    /// <summary>The highest total rate out of a state.</summary>
    public double Rate { get; }

    /// <summary>The longest duration of one step.</summary>
    public double MaxStep => MaxPoissonMean / Rate;

    /// <summary>The work to cover a duration, with results at this number of times within it.</summary>
    public double EstimateWork(double duration, int timeCount = 1) =>
        (ExtraTerms * timeCount + TermsPerMean * Rate * duration) * inflows.Size;

    /// <summary>Returns the distribution after a duration of at most <see cref="MaxStep"/>.</summary>
    public double[] Advance(double[] initial, double duration)
    {
        const int EntriesPerReport = 1 << 16, EntriesPerStep = 16;
        var poissonMean = Rate * duration;
        var sum = new double[initial.Length];
        var term = (double[])initial.Clone();
        var next = new double[initial.Length];
        var weight = Math.Exp(-poissonMean);
        var unreported = 0L;

        // The sum ends when not even its smallest entry changes.
        for (var k = 1; weight > EngineLimits.UnderflowThreshold; k++)
        {
            if (k > poissonMean && weight <= RoundingError && !ChangesAnyEntry(sum, weight, term))
            {
                break;
            }

            Multiply(term, next, weight, sum);
            (term, next) = (next, term);
            weight = weight * poissonMean / k;
            if ((unreported += inflows.Size) > EntriesPerReport)
            {
                budget.SpendSteps(unreported / EntriesPerStep);
                unreported = 0;
            }
        }

        budget.SpendSteps(unreported / EntriesPerStep);
        DenseAlgebra.Divide(sum, DenseAlgebra.Sum(sum));
        return sum;
    }

    private static bool ChangesAnyEntry(double[] sum, double weight, double[] term)
    {
        for (var state = 0; state < sum.Length; state++)
        {
            if (weight * term[state] > RoundingError * sum[state] + EngineLimits.UnderflowThreshold)
            {
                return true;
            }
        }

        return false;
    }

    // Adds the current term to the sum, and computes the next one.
    private void Multiply(double[] term, double[] next, double weight, double[] sum)
    {
        var (first, sources, probabilities) = inflows;
        var i = 0;
        for (var state = 0; state < term.Length; state++)
        {
            sum[state] += weight * term[state];
            var value = term[state] * selfLoops[state];
            for (var end = first[state + 1]; i < end; i++)
            {
                value += term[sources[i]] * probabilities[i];
            }

            next[state] = value < EngineLimits.UnderflowThreshold ? 0 : value;
        }
    }
}
