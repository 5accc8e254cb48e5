using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// The coarse step of <see cref="BoundedIteration"/>. Gauss-Seidel iteration soon finds the proportions among states
/// that are close together. This step corrects whole <see cref="Basins"/>, by an exact solution of the chain between
/// them. Afterwards the sum of w (b − A x) over each block is 0.
/// </summary>
internal sealed class StateAggregation
{
    private readonly LinearSystem system;
    private readonly int[] blocks;
    private readonly int blockCount;
    private readonly ResourceBudget budget;

    // The entries of w R between two blocks. Each is a flow from the block of its column to the block of its row.
    private readonly List<(int Column, int ToBlock, double Rate)> crossings = [];

    // The chain between the blocks, if the states within each block have the proportions of this shape.
    private double[] shape = [], masses = [];
    private EnvelopeFactorization? coarse;

    public StateAggregation(LinearSystem system, int[] blocks, ResourceBudget budget)
    {
        this.system = system;
        this.blocks = blocks;
        this.budget = budget;
        blockCount = blocks.Max() + 1;
        AddCrossings(system.Sweeps.Lower);
        AddCrossings(system.Sweeps.Upper);
    }

    /// <summary>Scales each block of a positive approximation x. Nothing is subtracted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scale(double[] b, double[] x)
    {
        SetShape(x);
        var factors = SolveFactors(SumByBlock(system.Weights, b), fallback: 1);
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
        foreach (var (column, toBlock, rate) in crossings)
        {
            residuals[toBlock] += rate * x[column];
            residuals[blocks[column]] -= rate * x[column];
        }

        var factors = SolveFactors(residuals, fallback: 0);
        for (var state = 0; state < x.Length; state++)
        {
            x[state] += factors[blocks[state]] * shape[state];
        }
    }

    /// <summary>Sets the proportions of the states within each block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetShape(double[] proportions)
    {
        shape = proportions;
        masses = SumByBlock(system.Weights, shape);
        var exits = SumByBlock(system.WeightedColumns, shape);
        var flows = new double[blockCount * blockCount];
        foreach (var (column, toBlock, rate) in crossings)
        {
            flows[blocks[column] * blockCount + toBlock] += rate * shape[column];
        }

        var rates = new RateMatrix.Builder(blockCount, Math.Min(flows.Length, crossings.Count));
        for (var from = 0; from < blockCount; from++)
        {
            for (var to = 0; to < blockCount; to++)
            {
                rates.Add(to, masses[from] > 0 ? flows[from * blockCount + to] / masses[from] : 0);
            }

            rates.EndRow();
            exits[from] = masses[from] > 0 ? exits[from] / masses[from] : 1;
        }

        coarse = new EnvelopeFactorization(rates.Build(), exits, budget);
    }

    private double[] SolveFactors(double[] inputs, double fallback)
    {
        coarse!.SolveLeft(inputs);
        for (var block = 0; block < blockCount; block++)
        {
            var factor = inputs[block] / masses[block];
            inputs[block] = double.IsNormal(factor) ? factor : fallback;
        }

        return inputs;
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

    private void AddCrossings(RateMatrix rates)
    {
        for (var row = 0; blockCount > 1 && row < blocks.Length; row++)
        {
            for (var i = rates.First[row]; i < rates.First[row + 1]; i++)
            {
                if (blocks[rates.Targets[i]] != blocks[row])
                {
                    crossings.Add((rates.Targets[i], blocks[row], (system.Weights?[row] ?? 1) * rates.Rates[i]));
                }
            }
        }
    }
}
