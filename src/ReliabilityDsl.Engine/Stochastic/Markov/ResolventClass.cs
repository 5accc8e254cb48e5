namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// Solves x (σ + D − R) = b for one communicating class of a <see cref="Resolvent"/>. It iterates until that has cost
/// more than a factorization would, and factorizes from then on.
/// </summary>
internal sealed class ResolventClass
{
    // About this many systems are solved for each σ, and each needs at least this many sweeps.
    private const double SystemsPerShift = 25, MinSweepsPerSystem = 4;

    // The iteration aims for the first error. Above the second, a factorization is worth much more work.
    private const double Tolerance = 1e-12, PoorError = 1e-9, MaxFactorizationWork = 2e9;
    private const double MaxFactorEntries = 1e8;

    private readonly RateMatrix rates;
    private readonly double[] exits;
    private readonly MemoryLease memory;
    private readonly double factorEntries, factorizationWork;
    private EnvelopeFactorization? factors;
    private BoundedIteration? iteration;
    private double finishedWork, largestError;

    public ResolventClass(RateMatrix rates, double[] exits, MemoryLease memory)
    {
        this.rates = rates;
        this.exits = exits;
        this.memory = memory;
        Buffers = (new double[exits.Length], new double[exits.Length]);
        (var work, factorEntries) = EnvelopeFactorization.EstimateCost(rates);
        factorizationWork = RateMatrix.DenseEntryCost * (work + SystemsPerShift * factorEntries);
    }

    /// <summary>Space for the caller's b and x.</summary>
    public (double[] B, double[] X) Buffers { get; }

    /// <summary>The work of all solutions so far.</summary>
    public double Work => finishedWork + (iteration?.Work ?? 0);

    private GaussSeidel Inflows => field ??= new GaussSeidel(rates.Transpose());

    /// <summary>Sets σ, and solves for b ≥ 0 from the guess in x. Returns a bound on the relative error.</summary>
    public double SolveFirst(double shift, double[] b, double[] x)
    {
        var shiftedExits = Array.ConvertAll(exits, exit => exit + shift);
        var factorizes = factors is not null || PrefersFactorization();
        finishedWork = Work;
        iteration = null;
        if (factorizes)
        {
            memory.ReserveBytes(factors is null ? (long)(sizeof(double) * factorEntries) : 0);
            factors = new EnvelopeFactorization(rates, shiftedExits, memory.Budget);
            finishedWork += factorizationWork;
            return Solve(b, x);
        }

        var system = LinearSystem.Left(Inflows, rates.RowSums(), shiftedExits);
        iteration = new BoundedIteration(system, Basins.Find(rates, system.Diagonal), memory.Budget);
        return largestError = iteration.Solve(b, x, Tolerance);
    }

    /// <summary>Solves for any b from the guess in x. The error is relative to |x| plus the first solution.</summary>
    public double Solve(double[] b, double[] x)
    {
        if (iteration is not null)
        {
            var error = iteration.SolveSigned(b, x, Tolerance);
            largestError = Math.Max(largestError, error);
            return error;
        }

        b.CopyTo(x, 0);
        factors!.SolveLeft(x);
        return 0;
    }

    private bool PrefersFactorization()
    {
        var iterationWork = iteration?.Work ?? SystemsPerShift * MinSweepsPerSystem * rates.Size;
        return factorEntries <= MaxFactorEntries
            && factorizationWork <= Math.Max(iterationWork, largestError > PoorError ? MaxFactorizationWork : 0);
    }
}
