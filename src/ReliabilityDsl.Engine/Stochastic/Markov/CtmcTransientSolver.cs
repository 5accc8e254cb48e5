using System.Runtime.CompilerServices;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// Computes the distribution of a CTMC at given times. It uses uniformization, or scaling and squaring of the
/// transition matrix where that is cheaper. Both only add and multiply positive numbers, so small probabilities keep
/// their relative precision.
/// </summary>
internal sealed class CtmcTransientSolver
{
    // Work is counted in multiplications by one sparse entry. A dense entry costs about a sixth of that.
    public const double DenseEntryCost = 1.0 / 6;
    private const double MaxWork = 3e10;

    // A Poisson sum has about this many terms more than its mean.
    private const double ExtraTerms = 25;

    // For a chain this small, squaring is always fast enough.
    private const int MaxSmallChainStates = 32;

    // The expected number of uniformized transitions in one time step. The Poisson weight exp(−400) does not underflow.
    private const double StepSize = 400;

    // Smaller numbers are treated as 0, because arithmetic on subnormal numbers is slow.
    private const double Tiny = 1e-300;

    // Smaller probabilities may have lost digits to that rule, so the test for quasi-stationarity ignores them.
    private const double MinReliableProbability = 1e-250;

    // A term below this fraction of a sum does not change the sum.
    private const double RoundingError = 1e-16;

    // Decay factors that agree to this tolerance differ by at most this error after this many time steps.
    private const double DecayTolerance = 1e-13, ExtrapolationError = 1e-9, MaxExtrapolatedSteps = 1e4;

    private readonly WeightedTransition[] transitions;
    private readonly double[] exitRates;
    private readonly double uniformRate;
    private readonly ResourceBudget budget;
    private List<(int[] States, bool IsClosed)>? classes;

    /// <param name="stateCount">The number of states.</param>
    /// <param name="rates">The transitions with their rates.</param>
    /// <param name="budget">The limits on time and memory.</param>
    public CtmcTransientSolver(int stateCount, List<WeightedTransition> rates, ResourceBudget budget)
    {
        this.budget = budget;
        transitions = [.. rates.FindAll(rate => rate.From != rate.To)];
        exitRates = new double[stateCount];
        foreach (var transition in transitions)
        {
            exitRates[transition.From] += transition.Weight;
            uniformRate = Math.Max(uniformRate, exitRates[transition.From]);
        }
    }

    /// <summary>Returns the distribution at each of these ascending times, and the error beyond rounding.</summary>
    public (double[][] Distributions, double RelativeError) Solve(double[] initial, double[] times)
    {
        if (uniformRate == 0)
        {
            return (Array.ConvertAll(times, _ => initial), 0);
        }

        if (exitRates.Length <= MaxSmallChainStates)
        {
            return (SolveBySquaring(initial, times), 0);
        }

        // Uniformization may end early by extrapolation. So it is tried first, with as much work as squaring needs.
        var squaringWork = EstimateSquaringWork(times);
        if (TryUniformization(initial, times, Math.Min(squaringWork, MaxWork)) is { } solution)
        {
            return solution;
        }

        return squaringWork <= 4 * MaxWork
            ? (SolveBySquaring(initial, times), 0)
            : throw new LimitException(
                $"a Markov chain of {exitRates.Length} states is too stiff to solve up to the last time "
                + "within the limit of work");
    }

    /// <summary>The same for one time. It costs less if that is short.</summary>
    public (double[] Distribution, double RelativeError) Propagate(double[] initial, double duration)
    {
        if (uniformRate > 0 && uniformRate * duration <= StepSize)
        {
            return (Advance(initial, uniformRate * duration), 0);
        }

        var (distributions, error) = Solve(initial, [duration]);
        return (distributions[0], error);
    }

    /// <summary>The work of <see cref="Propagate"/>.</summary>
    public double EstimateWork(double duration) => uniformRate * duration <= StepSize
        ? EstimateUniformizationWork(duration)
        : Math.Min(EstimateUniformizationWork(duration), EstimateSquaringWork([duration]));

    /// <summary>The work of <see cref="TransitionMatrix"/>.</summary>
    public double EstimateMatrixWork(double duration) =>
        Math.Min(exitRates.Length * EstimateUniformizationWork(duration), EstimateSquaringWork([duration]));

    /// <summary>Returns the distribution after a duration above 0, from each state.</summary>
    public (double[][] Rows, double RelativeError) TransitionMatrix(double duration)
    {
        var prefersSquaring = EstimateMatrixWork(duration) < exitRates.Length * EstimateUniformizationWork(duration);
        var squarings = prefersSquaring ? Math.Max(0, Math.ILogB(1 + uniformRate * duration) + 2) : 0;
        var matrix = DenseAlgebra.Zeros(exitRates.Length, exitRates.Length);
        var largestError = 0.0;
        for (var state = 0; state < matrix.Length; state++)
        {
            matrix[state][state] = 1;
            (matrix[state], var error) = Propagate(matrix[state], Math.ScaleB(duration, -squarings));
            largestError = Math.Max(largestError, error);
        }

        for (var i = 0; i < squarings; i++)
        {
            matrix = Multiply(matrix, matrix);
        }

        return (matrix, largestError);
    }

    private static bool ChangesAnyEntry(double[] sum, double weight, double[] term)
    {
        for (var state = 0; state < sum.Length; state++)
        {
            if (weight * term[state] > RoundingError * sum[state] + Tiny)
            {
                return true;
            }
        }

        return false;
    }

    private double EstimateUniformizationWork(double duration) =>
        (ExtraTerms + uniformRate * duration) * (transitions.Length + exitRates.Length);

    private double EstimateSquaringWork(double[] times)
    {
        // Each row of the first matrix is a Poisson sum of about this many terms.
        const double TermsPerRow = 100;
        double n = exitRates.Length;
        var squarings = Math.Log2(2 + uniformRate * times[^1]);
        return DenseEntryCost * n * n * (n + times.Length) * squarings + TermsPerRow * n * transitions.Length;
    }

    private (double[][], double)? TryUniformization(double[] initial, double[] times, double remainingWork)
    {
        // The Poisson sum of one time step has about this many terms.
        const double TermsPerStep = 1.5 * StepSize;
        var distributions = new double[times.Length][];
        var current = initial;
        var now = 0.0;
        for (var i = 0; i < times.Length; i++)
        {
            while (uniformRate * (times[i] - now) > StepSize)
            {
                var previous = current;
                current = Advance(current, StepSize);
                now += StepSize / uniformRate;
                if (IsQuasiStationary(previous, current) && CanExtrapolate(current, times[^1]))
                {
                    Array.ConvertAll(times[i..], time => Extrapolate(current, time - now)).CopyTo(distributions, i);
                    return (distributions, ExtrapolationError);
                }

                remainingWork -= TermsPerStep * (transitions.Length + current.Length);
                if (remainingWork < 0)
                {
                    return null;
                }
            }

            distributions[i] = current = Advance(current, uniformRate * Math.Max(times[i] - now, 0));
            now = times[i];
        }

        return (distributions, 0);
    }

    // Once all non-absorbing states decay by the same factor in one step, they do so in every later step.
    private bool IsQuasiStationary(double[] before, double[] after)
    {
        var minFactor = double.PositiveInfinity;
        var maxFactor = 0.0;
        for (var state = 0; state < before.Length; state++)
        {
            if (exitRates[state] > 0 && Math.Max(before[state], after[state]) > MinReliableProbability)
            {
                minFactor = Math.Min(minFactor, after[state] / before[state]);
                maxFactor = Math.Max(maxFactor, after[state] / before[state]);
            }
        }

        return maxFactor == 0 || maxFactor - minFactor < DecayTolerance * minFactor;
    }

    // The decay factors of two communicating classes may differ by less than the tolerance. After very many steps that
    // matters, so a long extrapolation needs all the probability to be in one class.
    private bool CanExtrapolate(double[] distribution, double lastTime)
    {
        if (uniformRate * lastTime < MaxExtrapolatedSteps * StepSize)
        {
            return true;
        }

        bool IsOccupied(int state) => exitRates[state] > 0 && distribution[state] > MinReliableProbability;
        classes ??= CommunicatingClasses.Find(distribution.Length, transitions);
        return classes.Count(found => Array.Exists(found.States, IsOccupied)) <= 1;
    }

    // The decay rate comes from the flow into the absorbing states. That is a sum, and more precise than 1 − factor.
    private double[] Extrapolate(double[] distribution, double duration)
    {
        var inflows = new double[distribution.Length];
        foreach (var (from, to, rate) in transitions)
        {
            inflows[to] += exitRates[to] == 0 ? distribution[from] * rate : 0;
        }

        var flow = DenseAlgebra.Sum(inflows);
        if (flow == 0)
        {
            return distribution;
        }

        var unabsorbed = distribution.Where((_, state) => exitRates[state] > 0).Sum();
        var decay = Math.Exp(-flow / unabsorbed * duration);
        var absorbed = unabsorbed * ElementaryFunctions.OneMinusExpOfMinus(flow / unabsorbed * duration);
        double Later(double p, int state) => exitRates[state] > 0 ? p * decay : p + absorbed * (inflows[state] / flow);
        return [.. distribution.Select(Later)];
    }

    // Each time is a remainder plus a sum of durations baseStep × 2^k, and each squaring increases k by 1.
    private double[][] SolveBySquaring(double[] initial, double[] times)
    {
        var n = exitRates.Length;
        var baseStep = Math.ScaleB(1, -Math.ILogB(uniformRate) - 2);
        var distributions = Array.ConvertAll(times, time => Advance(initial, uniformRate * (time % baseStep)));
        var bytes = 2L * sizeof(double) * n * n;
        budget.ReserveBytes(bytes);
        var matrix = DenseAlgebra.Zeros(n, n);
        for (var state = 0; state < n; state++)
        {
            matrix[state][state] = 1;
            matrix[state] = Advance(matrix[state], uniformRate * baseStep);
        }

        for (var duration = baseStep; duration <= times[^1]; duration *= 2)
        {
            matrix = duration == baseStep ? matrix : Multiply(matrix, matrix);
            var timesWithThisBit = new List<int>();
            for (var i = 0; i < times.Length; i++)
            {
                if (times[i] % (2 * duration) >= duration)
                {
                    timesWithThisBit.Add(i);
                }
            }

            var advanced = Multiply([.. timesWithThisBit.ConvertAll(i => distributions[i])], matrix);
            for (var i = 0; i < advanced.Length; i++)
            {
                distributions[timesWithThisBit[i]] = advanced[i];
            }
        }

        budget.ReserveBytes(-bytes);
        return distributions;
    }

    // Each row is normalized to sum 1. Otherwise every squaring would double its rounding error.
    private double[][] Multiply(double[][] rows, double[][] matrix)
    {
        // This many rows share each row of the matrix while it is in the cache.
        const int BlockSize = 16;
        var product = DenseAlgebra.Zeros(rows.Length, matrix.Length);
        for (var first = 0; first < rows.Length; first += BlockSize)
        {
            budget.SpendSteps((long)matrix.Length * matrix.Length / 4);
            for (var k = 0; k < matrix.Length; k++)
            {
                for (var row = first; row < Math.Min(first + BlockSize, rows.Length); row++)
                {
                    if (rows[row][k] > Tiny)
                    {
                        DenseAlgebra.AddScaled(product[row], rows[row][k], matrix[k]);
                    }
                }
            }
        }

        Array.ForEach(product, row => DenseAlgebra.Divide(row, DenseAlgebra.Sum(row)));
        return product;
    }

    // Sums the powers of the uniformized DTMC with Poisson weights, until not even the smallest entry changes.
    private double[] Advance(double[] initial, double poissonMean)
    {
        var sum = new double[initial.Length];
        var term = (double[])initial.Clone();
        var next = new double[initial.Length];
        var weight = Math.Exp(-poissonMean);
        for (var k = 1; weight > Tiny; k++)
        {
            if (k > poissonMean && weight <= RoundingError && !ChangesAnyEntry(sum, weight, term))
            {
                break;
            }

            DenseAlgebra.AddScaled(sum, weight, term);
            ApplyUniformizedDtmc(term, next);
            (term, next) = (next, term);
            weight = weight * poissonMean / k;
        }

        budget.SpendSteps((long)((poissonMean + 1) * transitions.Length / 16));
        DenseAlgebra.Divide(sum, DenseAlgebra.Sum(sum));
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplyUniformizedDtmc(double[] current, double[] next)
    {
        var inverseRate = 1 / uniformRate;
        for (var state = 0; state < current.Length; state++)
        {
            current[state] = current[state] < Tiny ? 0 : current[state];
            next[state] = current[state] * ((uniformRate - exitRates[state]) * inverseRate);
        }

        foreach (var transition in transitions)
        {
            next[transition.To] += current[transition.From] * (transition.Weight * inverseRate);
        }
    }
}
