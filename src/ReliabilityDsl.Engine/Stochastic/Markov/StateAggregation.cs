using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// The coarse step of <see cref="BoundedIteration"/>. Gauss-Seidel iteration soon finds the proportions among states
/// that are close together. This step corrects whole <see cref="Basins"/>, by a solution of the chain between
/// them. Afterwards the sum of w (b − A x) over each block is 0.
/// </summary>
internal sealed class StateAggregation
{
    private readonly LinearSystem system;
    private readonly int[] blocks;
    private readonly int blockCount;
    private readonly ResourceBudget budget;

    // The entries of w R between two blocks. Each is a flow from the block of its column to the block of its row, and
    // belongs to one of the pairs of blocks.
    private readonly List<(int Column, int Pair, double Rate)> crossings = [];
    private readonly List<(int From, int To)> pairs = [];

    // The chain between the blocks, if the states within each block have the proportions of this shape.
    private double[] shape = [], masses = [];
    private BlockChain? coarse;

    public StateAggregation(LinearSystem system, int[] blocks, ResourceBudget budget)
    {
        this.system = system;
        this.blocks = blocks;
        this.budget = budget;
        blockCount = blocks.Max() + 1;
        var pairIndices = new Dictionary<(int, int), int>();
        AddCrossings(system.Sweeps.Lower, pairIndices);
        AddCrossings(system.Sweeps.Upper, pairIndices);
    }

    /// <summary>Scales each block of a positive approximation x. Nothing is subtracted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scale(double[] b, double[] x)
    {
        var factors = ToFactors(SetShape(b, x), fallback: 1);
        for (var state = 0; state < x.Length; state++)
        {
            x[state] *= factors[blocks[state]];
        }
    }

    /// <summary>Adds a multiple of the latest shape to each block of an approximation of any signs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Shift(double[] b, double[] x)
    {
        // Flows within a block cancel. They are left out, so that their rounding errors do not hide the rare flows.
        var residuals = SumByBlock(system.Weights, b);
        Numerics.DenseAlgebra.AddScaled(residuals, -1, SumByBlock(system.WeightedColumns, x));
        var flows = SumByPair(x);
        for (var pair = 0; pair < flows.Length; pair++)
        {
            residuals[pairs[pair].To] += flows[pair];
            residuals[pairs[pair].From] -= flows[pair];
        }

        var factors = ToFactors(coarse!.SolveSigned(residuals), fallback: 0);
        for (var state = 0; state < x.Length; state++)
        {
            x[state] += factors[blocks[state]] * shape[state];
        }
    }

    /// <summary>Sets the proportions of the states within each block. Returns the block sums for b ≥ 0.</summary>
    public double[] SetShape(double[] b, double[] proportions)
    {
        shape = proportions;
        masses = SumByBlock(system.Weights, shape);
        var exits = SumByBlock(system.WeightedColumns, shape);
        for (var block = 0; block < blockCount; block++)
        {
            exits[block] = masses[block] > 0 ? exits[block] / masses[block] : 1;
        }

        var flows = SumByPair(shape);
        var rates = new List<WeightedTransition>(flows.Length);
        for (var pair = 0; pair < flows.Length; pair++)
        {
            var (from, to) = pairs[pair];
            rates.Add(new(from, to, masses[from] > 0 ? flows[pair] / masses[from] : 0));
        }

        coarse = new BlockChain(RateMatrix.From(blockCount, rates), exits, masses, budget);
        return coarse.Solve(SumByBlock(system.Weights, b));
    }

    private double[] ToFactors(double[] sums, double fallback)
    {
        for (var block = 0; block < blockCount; block++)
        {
            var factor = sums[block] / masses[block];
            sums[block] = double.IsNormal(factor) ? factor : fallback;
        }

        return sums;
    }

    private double[] SumByPair(double[] x)
    {
        var flows = new double[pairs.Count];
        foreach (var (column, pair, rate) in crossings)
        {
            flows[pair] += rate * x[column];
        }

        return flows;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] SumByBlock(double[]? weights, double[] vector)
    {
        var sums = new double[blockCount];
        for (var state = 0; state < vector.Length;)
        {
            var block = blocks[state];
            var sum = 0.0;
            for (; state < vector.Length && blocks[state] == block; state++)
            {
                sum += weights is null ? vector[state] : weights[state] * vector[state];
            }

            sums[block] += sum;
        }

        return sums;
    }

    private void AddCrossings(RateMatrix rates, Dictionary<(int, int), int> pairIndices)
    {
        for (var row = 0; blockCount > 1 && row < blocks.Length; row++)
        {
            for (var i = rates.First[row]; i < rates.First[row + 1]; i++)
            {
                var pair = (From: blocks[rates.Targets[i]], To: blocks[row]);
                if (pair.From == pair.To)
                {
                    continue;
                }

                if (pairIndices.TryAdd(pair, pairs.Count))
                {
                    pairs.Add(pair);
                }

                crossings.Add((rates.Targets[i], pairIndices[pair], (system.Weights?[row] ?? 1) * rates.Rates[i]));
            }
        }
    }
}
