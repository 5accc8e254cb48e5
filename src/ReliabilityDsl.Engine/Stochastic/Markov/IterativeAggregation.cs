using System.Runtime.CompilerServices;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// The stationary vector of a chain that is too large for <see cref="GthElimination"/>: Gauss-Seidel sweeps settle the shares within
/// blocks of states, and the small chain between the blocks settles theirs, however slowly it moves. Nothing is subtracted.
/// </summary>
internal static class IterativeAggregation
{
    /// <summary>A change that falls from 1 to 1e-13 within the rounds allowed leaves no more than this relative error.</summary>
    public const double Error = 1e-10;

    private const int MostRounds = 1000, Sweeps = 4;

    /// <param name="moves">The rates of an irreducible chain, in which each state but the first can be entered from an earlier one.</param>
    /// <param name="blocks">For each state its block, counted from 0.</param>
    /// <param name="budget">For time.</param>
    /// <returns>The vector with sum 1, or null if it does not settle.</returns>
    public static double[]? Stationary(List<WeightedTransition> moves, int[] blocks, ResourceBudget budget)
    {
        WeightedTransition[] inflows = [.. moves.FindAll(move => move.From != move.To)];
        Array.Sort(Array.ConvertAll(inflows, move => move.To), inflows);
        var (crossings, count) = (Array.FindAll(inflows, move => blocks[move.From] != blocks[move.To]), blocks.Max() + 1);
        var (vector, outflows) = (new double[blocks.Length], new double[blocks.Length]);
        Array.ForEach(inflows, move => outflows[move.From] += move.Weight);
        vector[0] = 1;
        for (var round = 0; round < MostRounds; round++)
        {
            budget.SpendSteps(inflows.Length);
            double[] before = [.. vector];
            for (var sweep = 0; sweep < Sweeps; sweep++)
            {
                Sweep(vector, inflows, outflows);
            }

            Reweigh(vector, crossings, blocks, count);
            if (!vector.Where((share, state) => !(Math.Abs(share - before[state]) <= 1e-13 * share + 1e-200)).Any())
            {
                return vector;
            }
        }

        return null;
    }

    // A tenth of the old share stays, or the sweeps might swing between two vectors for ever.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sweep(double[] vector, WeightedTransition[] inflows, double[] outflows)
    {
        for (var (state, next) = (0, 0); state < vector.Length; state++)
        {
            var inflow = 0.0;
            for (; next < inflows.Length && inflows[next].To == state; next++)
            {
                inflow += vector[inflows[next].From] * inflows[next].Weight;
            }

            vector[state] = Math.Max(0.1 * vector[state] + 0.9 * inflow / outflows[state], 1e-280);
        }
    }

    private static void Reweigh(double[] vector, WeightedTransition[] crossings, int[] blocks, int count)
    {
        var (masses, flows) = (new double[count], DenseAlgebra.Zeros(count, count));
        for (var state = 0; state < vector.Length; state++)
        {
            masses[blocks[state]] += vector[state];
        }

        foreach (var (from, to, rate) in crossings)
        {
            flows[blocks[from]][blocks[to]] += vector[from] * rate;
        }

        var shares = GthElimination.StationaryVector(
            count, [.. flows.SelectMany((row, from) => row.Select((flow, to) => new WeightedTransition(from, to, flow / masses[from])))]);
        for (var state = 0; state < vector.Length; state++)
        {
            vector[state] = vector[state] / masses[blocks[state]] * shares[blocks[state]];
        }
    }
}
