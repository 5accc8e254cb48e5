using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// The coarse step of <see cref="BoundedIteration"/>. Gauss-Seidel iteration soon finds the proportions among states
/// that are close together. This step scales whole blocks of states, by an exact solution of the chain between them.
/// Only rare transitions separate the blocks, and these are what makes a chain stiff.
/// </summary>
internal sealed class StateAggregation
{
    private const int MaxBlocks = 512;

    // A transition with a lower probability than this is rare.
    private const double RareProbability = 0.01;

    private readonly int[] blocks;
    private readonly int blockCount;

    /// <param name="rates">The rates within the class.</param>
    /// <param name="diagonal">The total rate out of each state.</param>
    public StateAggregation(RateMatrix rates, double[] diagonal)
    {
        blocks = Array.ConvertAll(FindBasins(rates, diagonal), basin => basin % MaxBlocks);
        blockCount = blocks.Max() + 1;
    }

    /// <summary>Scales each block of x so that the sum of w (b − A x) over each block is 0.</summary>
    /// <param name="system">The matrix A and the weights w.</param>
    /// <param name="b">The right-hand side.</param>
    /// <param name="x">A positive approximation of the solution.</param>
    /// <param name="budget">The limit on time.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Correct(BoundedIteration.LinearSystem system, double[] b, double[] x, ResourceBudget budget)
    {
        var (rates, _, weights, weightedColumns) = system;
        var flows = new double[blockCount * blockCount];
        double[] masses = new double[blockCount], exits = new double[blockCount], inputs = new double[blockCount];
        for (var state = 0; state < x.Length; state++)
        {
            var block = blocks[state];
            masses[block] += weights[state] * x[state];
            exits[block] += Math.Max(weightedColumns[state], 0) * x[state];
            inputs[block] += weights[state] * b[state];
            for (var i = rates.First[state]; blockCount > 1 && i < rates.First[state + 1]; i++)
            {
                var other = rates.Targets[i];
                if (blocks[other] != block)
                {
                    flows[blocks[other] * blockCount + block] += weights[state] * rates.Rates[i] * x[other];
                }
            }
        }

        var coarse = new RateMatrix.Builder(blockCount, flows.Count(flow => flow > 0));
        for (var from = 0; from < blockCount; from++)
        {
            for (var to = 0; to < blockCount; to++)
            {
                coarse.Add(to, masses[from] > 0 ? flows[from * blockCount + to] / masses[from] : 0);
            }

            coarse.EndRow();
            exits[from] = masses[from] > 0 ? exits[from] / masses[from] : 1;
        }

        new EnvelopeFactorization(coarse.Build(), exits, budget).SolveLeft(inputs);
        double[] factors =
            [.. inputs.Zip(masses, (after, before) => double.IsNormal(after / before) ? after / before : 1)];
        for (var state = 0; state < x.Length; state++)
        {
            x[state] *= factors[blocks[state]];
        }
    }

    // A basin is a set of states that only rare transitions leave, with the states that drain into it.
    private static int[] FindBasins(RateMatrix rates, double[] diagonal)
    {
        var builder = new RateMatrix.Builder(rates.StateCount, rates.EntryCount);
        for (var state = 0; state < rates.StateCount; state++)
        {
            for (var i = rates.First[state]; i < rates.First[state + 1]; i++)
            {
                builder.Add(rates.Targets[i], rates.Rates[i] < RareProbability * diagonal[state] ? 0 : rates.Rates[i]);
            }

            builder.EndRow();
        }

        // Basin 0 has the states that drain out of the class. A class comes after those that it leads to.
        var frequent = builder.Build();
        int[] basins = [.. diagonal.Select(_ => -1)];
        var count = 1;
        bool IsOpen(int state) => rates.RowSum(state) < (1 - RareProbability) * diagonal[state];
        int NextBasin(int state) =>
            frequent.Targets[frequent.First[state]..frequent.First[state + 1]].Select(to => basins[to]).Append(-1)
                .Max();
        foreach (var (states, isClosed) in frequent.FindClasses())
        {
            var basin = isClosed ? 0 : states.Select(NextBasin).First(found => found >= 0);
            basin = isClosed && !Array.Exists(states, IsOpen) ? count++ : basin;
            Array.ForEach(states, state => basins[state] = basin);
        }

        return basins;
    }
}
