using ReliabilityDsl.Engine.Stochastic.Markov;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>The probability of each output of a group. Outputs past the end of the array have none.</summary>
internal sealed record OutputDistribution(double[] Probabilities, double RelativeError)
{
    public double this[int output] => output < Probabilities.Length ? Probabilities[output] : 0;
}

/// <summary>
/// The probability of each state of a group's chain, in the steady state or at one time point. If only the outputs were
/// asked for, the last states may be missing.
/// </summary>
internal sealed record ChainDistribution(GroupChain Chain, double[] Probabilities, double RelativeError)
{
    // Time points are solved in batches of about this many probabilities.
    private const int BatchEntries = 1 << 24;

    // A smaller chain is always solved as a whole.
    private const int MinStatesToProject = 100_000;

    /// <summary>The solver of the steady state, which can also differentiate it. It is null at a time point.</summary>
    public LimitingDistribution? Limit { get; private init; }

    /// <summary>Returns one distribution for each time index. Each is computed when it is read.</summary>
    /// <param name="chain">The chain.</param>
    /// <param name="when">The steady state, or the time points.</param>
    /// <param name="memory">The lease that pays for the solver.</param>
    /// <param name="isAbsorbing">For each output, whether the chain stops there.</param>
    /// <param name="needsOnlyOutputs">Whether states may be left out that add nothing to any output.</param>
    public static IEnumerable<ChainDistribution> Solve(
        GroupChain chain,
        TimeSpecification when,
        MemoryLease memory,
        bool[]? isAbsorbing = null,
        bool needsOnlyOutputs = false)
    {
        var matrix = chain.ToMatrix(chain.Rates, isAbsorbing);
        if (!when.IsSteadyState)
        {
            var projects = needsOnlyOutputs && chain.StateCount >= MinStatesToProject;
            return (projects ? TryProjection(chain, matrix, when, memory.Budget) : null)
                ?? SolveTransient(chain, matrix, chain.InitialDistribution(), when, memory.Budget);
        }

        var limit = new LimitingDistribution(matrix, chain.InitialDistribution(), memory);
        return [new(chain, limit.Probabilities, limit.RelativeError) { Limit = limit }];
    }

    public static IEnumerable<ChainDistribution> SolveTransient(
        GroupChain chain, RateMatrix matrix, double[] initial, TimeSpecification when, ResourceBudget budget)
    {
        var solver = new CtmcTransientSolver(matrix, budget);
        var start = 0.0;
        var totalError = 0.0;
        var batchSize = 1 + BatchEntries / chain.StateCount;
        foreach (var times in when.TimePoints.Select(time => time.ToDouble()).Chunk(batchSize))
        {
            var (distributions, error) = solver.Solve(initial, Array.ConvertAll(times, time => time - start));
            totalError += error;
            initial = distributions[^1];
            start = times[^1];
            foreach (var distribution in distributions)
            {
                yield return new(chain, distribution, totalError);
            }
        }
    }

    public OutputDistribution SumByOutput(int outputCount)
    {
        var sums = new double[outputCount];
        for (var state = 0; state < Probabilities.Length; state++)
        {
            sums[Chain.Outputs[state]] += Probabilities[state];
        }

        return new OutputDistribution(sums, RelativeError);
    }

    private static IEnumerable<ChainDistribution>? TryProjection(
        GroupChain chain, RateMatrix matrix, TimeSpecification when, ResourceBudget budget)
    {
        double[] times = [.. when.TimePoints.Select(time => time.ToDouble())];
        return FiniteStateProjection.TrySolve(matrix, chain.InitialDistribution(), times, chain.Outputs, budget)
            is var (distributions, error)
            ? distributions.Select(probabilities => new ChainDistribution(chain, probabilities, error))
            : null;
    }
}
