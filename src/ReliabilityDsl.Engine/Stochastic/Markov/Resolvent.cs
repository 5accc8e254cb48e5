namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// Multiplies vectors by R = σ (σ − Q)⁻¹, which is the transition matrix of a CTMC over an exponential time with the
/// rate σ. The communicating classes are solved one after the other, so a chain without cycles needs only one pass.
/// </summary>
internal sealed class Resolvent
{
    // The vectors of one time step, and the copies of the matrix that the iteration needs.
    private const int BytesPerState = 160, BytesPerEntry = 40;

    // A pass over all vectors of a step costs about as much as this many entries of the matrix for each state.
    private const int WorkPerState = 10;

    private readonly double[] exitRates;
    private readonly RateMatrix betweenClasses;
    private readonly ResourceBudget budget;

    // In topological order. A class of one state needs no solver.
    private readonly List<(int[] States, ResolventClass? Solver)> classes = [];
    private double shift;

    public Resolvent(RateMatrix rates, double[] exitRates, MemoryLease memory)
    {
        memory.ReserveBytes((long)BytesPerState * rates.StateCount + (long)BytesPerEntry * rates.EntryCount);
        this.exitRates = exitRates;
        budget = memory.Budget;
        var scratch = new int[rates.StateCount];
        var classOf = new int[rates.StateCount];
        foreach (var (states, _) in Enumerable.Reverse(rates.FindClasses()))
        {
            Array.ForEach(states, state => classOf[state] = classes.Count);
            var (inner, exits) = states.Length == 1 ? default : rates.Restrict(states, scratch);
            classes.Add((states, states.Length == 1 ? null : new ResolventClass(inner, exits, memory)));
        }

        betweenClasses = rates.Where((from, to, _) => classOf[from] != classOf[to]);
    }

    /// <summary>The work of all products so far, in multiplications by one sparse entry.</summary>
    public double Work { get; private set; }

    /// <summary>Sets σ, and returns p R for a distribution p, with a bound on the relative error of an entry.</summary>
    public (double[] Product, double Error) ApplyFirst(double newShift, double[] distribution)
    {
        shift = newShift;
        return Apply(distribution, (solver, b, x) => solver.SolveFirst(shift, b, x));
    }

    /// <summary>Returns v R for a vector of any signs. The error is relative to |v R| plus the first product.</summary>
    public (double[] Product, double Error) Apply(double[] vector) =>
        Apply(vector, (solver, b, x) => solver.Solve(b, x));

    private (double[], double) Apply(double[] vector, Func<ResolventClass, double[], double[], double> solve)
    {
        var (first, targets, rates) = betweenClasses;
        var product = new double[vector.Length];
        var error = 0.0;

        // An entry holds its right-hand side until its class is solved.
        Numerics.DenseAlgebra.AddScaled(product, shift, vector);
        foreach (var (states, solver) in classes)
        {
            if (solver is null)
            {
                product[states[0]] /= shift + exitRates[states[0]];
            }
            else
            {
                error = Math.Max(error, SolveClass(states, solver, vector, product, solve));
            }

            foreach (var state in states)
            {
                for (var i = first[state]; i < first[state + 1]; i++)
                {
                    product[targets[i]] += product[state] * rates[i];
                }
            }
        }

        Work += betweenClasses.EntryCount + (double)WorkPerState * vector.Length;
        budget.SpendSteps(vector.Length);
        return (product, error);
    }

    // The vector itself is the first guess, because R changes it little.
    private double SolveClass(
        int[] states,
        ResolventClass solver,
        double[] vector,
        double[] product,
        Func<ResolventClass, double[], double[], double> solve)
    {
        var (b, x) = solver.Buffers;
        for (var i = 0; i < states.Length; i++)
        {
            b[i] = product[states[i]];
            x[i] = vector[states[i]];
        }

        var workBefore = solver.Work;
        var error = solve(solver, b, x);
        Work += solver.Work - workBefore;
        for (var i = 0; i < states.Length; i++)
        {
            product[states[i]] = x[i];
        }

        return error;
    }
}
