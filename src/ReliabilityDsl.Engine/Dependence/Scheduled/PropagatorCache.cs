using System.Runtime.InteropServices;
using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Stochastic.Markov;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// Moves distributions forward in time under constant rates. The same durations recur under a schedule, so a transition
/// matrix is kept once the work on single distributions has reached the cost of that matrix.
/// </summary>
internal sealed class PropagatorCache(MemoryLease memory)
{
    /// <summary>The relative rounding error that one step adds to each probability.</summary>
    public const double RoundingError = 1e-15;

    private const int MaxDurations = 100_000, MaxMatrixEntries = 1 << 24;

    private readonly Dictionary<RateMatrix, CtmcTransientSolver> solvers = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<(CtmcTransientSolver, double), Use> uses = [];
    private long matrixEntries;

    /// <summary>Returns the product of a distribution and a stochastic matrix, scaled to sum to 1.</summary>
    public static double[] Apply(double[] distribution, double[][] matrix)
    {
        var product = new double[distribution.Length];
        for (var state = 0; state < product.Length; state++)
        {
            if (distribution[state] > EngineLimits.UnderflowThreshold)
            {
                DenseAlgebra.AddScaled(product, distribution[state], matrix[state]);
            }
        }

        DenseAlgebra.Divide(product, DenseAlgebra.Sum(product));
        return product;
    }

    /// <summary>The work for one distribution, when many are moved by this duration.</summary>
    public double EstimateWork(RateMatrix rates, double duration) =>
        Math.Min(SolverOf(rates).EstimateWork(duration), DenseWork(rates.StateCount));

    public (double[] Distribution, double Error) Advance(RateMatrix rates, double[] distribution, double duration)
    {
        if (duration <= 0 || rates.EntryCount == 0)
        {
            return (distribution, 0);
        }

        var solver = SolverOf(rates);
        if (FindMatrix(solver, duration, distribution.Length) is ({ } matrix, var matrixError))
        {
            memory.Budget.SpendSteps(1 + (long)DenseWork(matrix.Length) / Legendre.Order);
            return (Apply(distribution, matrix), matrixError + RoundingError);
        }

        var (result, error) = solver.Propagate(distribution, duration);
        return (result, error + RoundingError);
    }

    private static double DenseWork(double states) => RateMatrix.DenseEntryCost * states * states;

    private CtmcTransientSolver SolverOf(RateMatrix rates) =>
        CollectionsMarshal.GetValueRefOrAddDefault(solvers, rates, out _)
            ??= new CtmcTransientSolver(rates, memory.Budget);

    private (double[][]?, double) FindMatrix(CtmcTransientSolver solver, double duration, long states)
    {
        if (!uses.TryGetValue((solver, duration), out var use) && uses.Count >= MaxDurations)
        {
            return (null, 0);
        }

        if (use.Matrix is null)
        {
            var work = solver.EstimateWork(duration);
            var isWorthwhile = use.Work >= solver.EstimateMatrixWork(duration) && DenseWork(states) < work;
            if (isWorthwhile && matrixEntries + states * states <= MaxMatrixEntries)
            {
                matrixEntries += states * states;
                memory.ReserveBytes(sizeof(double) * states * states);
                var (matrix, error) = solver.TransitionMatrix(duration);
                use = new Use(use.Work, matrix, error);
            }

            uses[(solver, duration)] = use with { Work = use.Work + work };
        }

        return (use.Matrix, use.Error);
    }

    /// <summary>The work spent on one duration so far, and its matrix if that has been computed.</summary>
    private readonly record struct Use(double Work, double[][]? Matrix, double Error);
}
