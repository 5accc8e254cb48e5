using System.Runtime.CompilerServices;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// Iterative aggregation and disaggregation, for the stationary vector of a CTMC that is too large for
/// <see cref="GthElimination"/>. Gauss-Seidel iteration finds the probabilities within each block of states. The small
/// chain between the blocks is solved directly, so slow transitions between them do no harm. Nothing is subtracted.
/// </summary>
internal static class IterativeAggregation
{
    /// <summary>If the change falls from 1 to the tolerance in the allowed rounds, the error is below this.</summary>
    public const double RelativeError = 1e-10;

    private const int MaxRounds = 1000, IterationsPerRound = 4;
    private const double RelativeTolerance = 1e-13, AbsoluteTolerance = 1e-200;

    // Under-relaxation keeps the iteration from oscillating between two vectors. It was chosen by experience.
    private const double OldWeight = 0.1, NewWeight = 0.9;

    // This keeps the probability of every block positive, so that one can divide by it.
    private const double MinProbability = 1e-280;

    /// <param name="rates">An irreducible CTMC, in which each state but the first follows an earlier state.</param>
    /// <param name="blocks">The block of each state, counted from 0.</param>
    /// <param name="budget">The limit on time.</param>
    /// <returns>The vector with sum 1, or null if the iteration does not converge.</returns>
    public static double[]? TryStationaryVector(List<WeightedTransition> rates, int[] blocks, ResourceBudget budget)
    {
        WeightedTransition[] inflows = [.. rates.FindAll(rate => rate.From != rate.To)];
        Array.Sort(Array.ConvertAll(inflows, rate => rate.To), inflows);
        var betweenBlocks = Array.FindAll(inflows, rate => blocks[rate.From] != blocks[rate.To]);
        var blockCount = blocks.Max() + 1;
        var exitRates = new double[blocks.Length];
        Array.ForEach(inflows, rate => exitRates[rate.From] += rate.Weight);

        var vector = new double[blocks.Length];
        vector[0] = 1;
        for (var round = 0; round < MaxRounds; round++)
        {
            budget.SpendSteps(inflows.Length);
            double[] previous = [.. vector];
            for (var iteration = 0; iteration < IterationsPerRound; iteration++)
            {
                IterateGaussSeidel(vector, inflows, exitRates);
            }

            RescaleBlocks(vector, betweenBlocks, blocks, blockCount);
            if (vector.Zip(previous, HasConverged).All(hasConverged => hasConverged))
            {
                return vector;
            }
        }

        return null;
    }

    private static bool HasConverged(double current, double previous) =>
        Math.Abs(current - previous) <= RelativeTolerance * current + AbsoluteTolerance;

    // The inflows are sorted by their target state.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void IterateGaussSeidel(double[] vector, WeightedTransition[] inflows, double[] exitRates)
    {
        var next = 0;
        for (var state = 0; state < vector.Length; state++)
        {
            var inflow = 0.0;
            for (; next < inflows.Length && inflows[next].To == state; next++)
            {
                inflow += vector[inflows[next].From] * inflows[next].Weight;
            }

            vector[state] = Math.Max(OldWeight * vector[state] + NewWeight * inflow / exitRates[state], MinProbability);
        }
    }

    // Gives each block the probability that it has in the aggregated chain.
    private static void RescaleBlocks(double[] vector, WeightedTransition[] betweenBlocks, int[] blocks, int blockCount)
    {
        var masses = new double[blockCount];
        for (var state = 0; state < vector.Length; state++)
        {
            masses[blocks[state]] += vector[state];
        }

        var flows = DenseAlgebra.Zeros(blockCount, blockCount);
        foreach (var (from, to, rate) in betweenBlocks)
        {
            flows[blocks[from]][blocks[to]] += vector[from] * rate;
        }

        var aggregatedRates = flows.SelectMany((row, from) =>
            row.Select((flow, to) => new WeightedTransition(from, to, flow / masses[from])));
        var blockProbabilities = GthElimination.StationaryVector(blockCount, [.. aggregatedRates]);
        for (var state = 0; state < vector.Length; state++)
        {
            vector[state] = vector[state] / masses[blocks[state]] * blockProbabilities[blocks[state]];
        }
    }
}
