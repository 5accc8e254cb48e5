namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// Solves linear systems with A = D − R for one communicating class that the chain can leave. It factorizes A if that
/// is cheap. Otherwise it iterates, and factorizes after all if the iteration cannot prove a small error.
/// </summary>
internal sealed class ClassSolver
{
    // The relative error that an iteration aims for.
    private const double Tolerance = 1e-11;

    // An iteration with the first relative error is accepted at once, and with the second if there is no other way.
    private const double GoodError = 1e-7, MaxError = 1e-3;

    // The work of a factorization that is done at once, and of the largest one that is done at all.
    private const double CheapWork = 3e8, MaxWork = 2e11;

    private readonly RateMatrix rates;
    private readonly double[] exits;
    private readonly MemoryLease memory;
    private EnvelopeFactorization? factors;

    // The latest solution of x A = b. It gives the weights for a solution of A x = b.
    private double[]? latestLeft;

    public ClassSolver(RateMatrix rates, double[] exits, MemoryLease memory)
    {
        this.rates = rates;
        this.exits = exits;
        this.memory = memory;
        TryFactorize(CheapWork);
    }

    private LinearSystem Left =>
        field ??= LinearSystem.Left(new GaussSeidel(rates.Transpose()), rates.RowSums(), exits);

    private GaussSeidel Outflows => field ??= new GaussSeidel(rates);

    private int[] Blocks => field ??= Basins.Find(rates, Left.Diagonal);

    /// <summary>Replaces b ≥ 0 by the solution of x A = b, and returns a bound on its relative error.</summary>
    public double SolveLeft(double[] b)
    {
        if (factors is null)
        {
            var (x, error) = Iterate(Left, b);
            latestLeft = x;
            if (Accepts(error))
            {
                x.CopyTo(b, 0);
                return error;
            }
        }

        factors!.SolveLeft(b);
        return 0;
    }

    /// <summary>Replaces b ≥ 0 by the solution of A x = b, and returns a bound on its relative error.</summary>
    public double SolveRight(double[] b)
    {
        if (factors is null && latestLeft is null)
        {
            SolveLeft([.. Left.Diagonal]);
        }

        if (factors is null)
        {
            // The product w A is computed anew, since w is not exact, and a wrong product would bias the solution.
            var weights = latestLeft!;
            double Column(double weight, int i) =>
                Math.Max(Left.Diagonal[i] * weight - Left.Sweeps.RowProduct(i, weights), 0);
            var (x, error) = Iterate(new(Outflows, Left.Diagonal, weights, [.. weights.Select(Column)]), b);
            if (Accepts(error))
            {
                x.CopyTo(b, 0);
                return error;
            }
        }

        factors!.SolveRight(b);
        return 0;
    }

    private (double[], double) Iterate(LinearSystem system, double[] b)
    {
        var x = new double[b.Length];
        return (x, new BoundedIteration(system, Blocks, memory.Budget).Solve(b, x, Tolerance));
    }

    // Returns false if the factorization is to be used instead.
    private bool Accepts(double error)
    {
        if (error <= GoodError || TryFactorize(MaxWork) || error <= MaxError)
        {
            return factors is null;
        }

        throw new LimitException(
            $"a Markov chain of {exits.Length} states is too stiff for iteration, and too large for elimination");
    }

    private bool TryFactorize(double maxWork)
    {
        var (work, entries) = EnvelopeFactorization.EstimateCost(rates);
        if (work > maxWork)
        {
            return false;
        }

        memory.ReserveBytes((long)(sizeof(double) * entries));
        factors = new EnvelopeFactorization(rates, exits, memory.Budget);
        return true;
    }
}
