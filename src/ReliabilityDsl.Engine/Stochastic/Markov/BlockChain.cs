using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// Solves x A = b for the chain between the blocks of a <see cref="StateAggregation"/>. A small one is factorized. A
/// large one is iterated, with an aggregation of its own, so each time scale of a chain gets its own level.
/// </summary>
internal sealed class BlockChain
{
    public const int MaxFactorizedBlocks = 256;

    // The finer iteration repeats its corrections, so a correction of any signs needs few digits.
    private const double Tolerance = 1e-13, SignedTolerance = 1e-3;

    private readonly EnvelopeFactorization? factors;
    private readonly BoundedIteration? iteration;
    private readonly double[] masses;
    private readonly double[] diagonal = [];

    /// <param name="rates">The rates between the blocks.</param>
    /// <param name="exits">The rate out of the chain from each block.</param>
    /// <param name="masses">A guess of the solution for a positive b.</param>
    /// <param name="budget">The limit on time.</param>
    public BlockChain(RateMatrix rates, double[] exits, double[] masses, ResourceBudget budget)
    {
        this.masses = masses;
        if (rates.StateCount <= MaxFactorizedBlocks)
        {
            factors = new EnvelopeFactorization(rates, exits, budget);
            return;
        }

        var system = LinearSystem.Left(new GaussSeidel(rates.Transpose()), rates.RowSums(), exits);
        diagonal = system.Diagonal;
        iteration = new BoundedIteration(system, Basins.Find(rates, diagonal), budget);
    }

    /// <summary>Solves for b ≥ 0, which it may overwrite.</summary>
    public double[] Solve(double[] b)
    {
        if (iteration is null)
        {
            factors!.SolveLeft(b);
            return b;
        }

        double[] x = [.. masses];
        iteration.Solve(b, x, Tolerance);
        return x;
    }

    /// <summary>Solves for b of any signs, after <see cref="Solve"/>.</summary>
    public double[] SolveSigned(double[] b)
    {
        if (iteration is null)
        {
            return Solve(b);
        }

        // The tolerance is relative to the masses, so b is scaled to their flows.
        var size = EngineLimits.UnderflowThreshold;
        for (var block = 0; block < b.Length; block++)
        {
            size = Math.Max(size, masses[block] > 0 ? Math.Abs(b[block]) / masses[block] / diagonal[block] : 0);
        }

        var x = new double[b.Length];
        DenseAlgebra.Divide(b, size);
        iteration.SolveSigned(b, x, SignedTolerance);
        DenseAlgebra.Divide(x, 1 / size);
        return x;
    }
}
