namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// Solves a large CTMC at given times on its first states only, which in breadth-first order are those near the start.
/// All other states become one absorbing state. Its probability bounds the error of every sum of probabilities.
/// </summary>
internal static class FiniteStateProjection
{
    // The probability that is lost must be below this fraction of the probability of every output.
    private const double Tolerance = 1e-8;

    // The attempts keep from 1/64 to 1/4 of the states, so together they cost less than the whole chain.
    private const int FirstDivisor = 64, LastDivisor = 4;

    // The attempts end unless each lowers the loss by this factor.
    private const double MinProgress = 10;

    // The limit on the probabilities of one attempt, over all times.
    private const long MaxEntries = 1 << 25;

    /// <summary>Returns null unless a part of the chain gives the probability of every output accurately.</summary>
    /// <param name="rates">The whole chain.</param>
    /// <param name="initial">The distribution at time 0.</param>
    /// <param name="times">Ascending times.</param>
    /// <param name="outputs">For each state, the index of the sum to which it belongs.</param>
    /// <param name="budget">The limits on time and memory.</param>
    /// <returns>The probabilities of the first states at each time, and the relative error of each sum.</returns>
    public static (double[][] Distributions, double RelativeError)? TrySolve(
        RateMatrix rates, double[] initial, double[] times, int[] outputs, ResourceBudget budget)
    {
        int[] used = [.. outputs.Distinct()];
        var minCount = 1 + Math.Max(outputs.AsSpan().IndexOf(used[^1]), initial.AsSpan().LastIndexOfAnyExcept(0.0));
        var previousLoss = double.PositiveInfinity;
        for (var divisor = FirstDivisor; divisor >= LastDivisor; divisor /= 2)
        {
            var count = rates.StateCount / divisor;
            if (count < minCount || (long)count * times.Length > MaxEntries)
            {
                continue;
            }

            var solver = new CtmcTransientSolver(Project(rates, count), budget);
            var (distributions, error) = solver.Solve([.. initial.AsSpan(0, count), 0], times);
            var loss = distributions.Max(distribution => RelativeLoss(distribution, outputs, used));
            if (loss <= Tolerance)
            {
                return (Array.ConvertAll(distributions, distribution => distribution[..count]), error + loss);
            }

            if (!(MinProgress * loss < previousLoss))
            {
                break;
            }

            previousLoss = loss;
        }

        return null;
    }

    private static RateMatrix Project(RateMatrix rates, int count)
    {
        var part = new RateMatrix.Builder(count + 1, rates.First[count]);
        for (var state = 0; state < count; state++)
        {
            for (var i = rates.First[state]; i < rates.First[state + 1]; i++)
            {
                part.Add(Math.Min(rates.Targets[i], count), rates.Rates[i]);
            }

            part.EndRow();
        }

        part.EndRow();
        return part.Build();
    }

    private static double RelativeLoss(double[] distribution, int[] outputs, int[] used)
    {
        var sums = new double[used.Max() + 1];
        for (var state = 0; state < distribution.Length - 1; state++)
        {
            sums[outputs[state]] += distribution[state];
        }

        return distribution[^1] == 0 ? 0 : distribution[^1] / used.Min(output => sums[output]);
    }
}
