using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// Detects that the distribution of a CTMC has stopped changing its shape, and extrapolates it. Once all non-absorbing
/// states decay by the same factor in one time step, they do so in every later step.
/// </summary>
internal sealed class QuasiStationarity(RateMatrix rates, double[] exitRates)
{
    /// <summary>The relative error that an extrapolation adds.</summary>
    public const double RelativeError = 1e-9;

    // Smaller probabilities may have lost digits to underflow.
    private const double MinReliableProbability = 1e-250;

    // The effect of a transition shows in a time step if rate × step is this many times the tolerance.
    private const double VisibilityMargin = 1e4;

    /// <summary>Whether the distribution after a time step can be extrapolated.</summary>
    /// <param name="before">The distribution before the step.</param>
    /// <param name="after">The distribution after the step.</param>
    /// <param name="step">The duration of the step.</param>
    /// <param name="remaining">The duration of the extrapolation.</param>
    /// <param name="tolerance">The relative difference of decay factors that is within their error.</param>
    public bool IsReached(double[] before, double[] after, double step, double remaining, double tolerance)
    {
        var minFactor = double.PositiveInfinity;
        var maxFactor = 0.0;
        for (var state = 0; state < before.Length; state++)
        {
            if (IsOccupied(before, state) || IsOccupied(after, state))
            {
                minFactor = Math.Min(minFactor, after[state] / before[state]);
                maxFactor = Math.Max(maxFactor, after[state] / before[state]);
            }
        }

        if (maxFactor == 0)
        {
            return true;
        }

        // The difference of the factors bounds the error that each further step adds.
        var spread = maxFactor / minFactor - 1;
        return spread < tolerance
            && (tolerance * remaining / step <= RelativeError || IsMixed(after, VisibilityMargin * tolerance / step));
    }

    /// <summary>Returns the distribution after a duration, and the exponent by which it has decayed.</summary>
    public (double[] Distribution, double Exponent) Extrapolate(double[] distribution, double duration)
    {
        // The decay rate comes from the flow into the absorbing states. As a sum, it is more precise than 1 − factor.
        var inflows = new double[distribution.Length];
        var unabsorbed = 0.0;
        for (var state = 0; state < distribution.Length; state++)
        {
            unabsorbed += exitRates[state] > 0 ? distribution[state] : 0;
            for (var i = rates.First[state]; i < rates.First[state + 1]; i++)
            {
                var target = rates.Targets[i];
                inflows[target] += exitRates[target] == 0 ? distribution[state] * rates.Rates[i] : 0;
            }
        }

        var flow = DenseAlgebra.Sum(inflows);
        if (flow == 0)
        {
            return (distribution, 0);
        }

        var exponent = flow / unabsorbed * duration;
        var decay = Math.Exp(-exponent);
        var absorbed = unabsorbed * ElementaryFunctions.OneMinusExpOfMinus(exponent);
        double Later(double p, int state) => exitRates[state] > 0 ? p * decay : p + absorbed * (inflows[state] / flow);
        return ([.. distribution.Select(Later)], decay == 0 ? 0 : exponent);
    }

    private bool IsOccupied(double[] distribution, int state) =>
        exitRates[state] > 0 && distribution[state] > MinReliableProbability;

    // Two parts of the chain can decay differently, or exchange probability, too slowly to be seen in one step. So a
    // long extrapolation needs all the probability to be in one class, which the visible transitions hold together.
    private bool IsMixed(double[] distribution, double minVisibleRate)
    {
        bool HasProbability(int[] states) => Array.Exists(states, state => IsOccupied(distribution, state));
        var visible = rates.Where((_, to, rate) => rate >= minVisibleRate && exitRates[to] > 0);
        return rates.FindClasses().Count(found => HasProbability(found.States)) <= 1
            && visible.FindClasses().Count(found => found.IsClosed && HasProbability(found.States)) <= 1;
    }
}
