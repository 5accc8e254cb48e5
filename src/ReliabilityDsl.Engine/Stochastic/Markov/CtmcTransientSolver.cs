using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// Computes the distribution of a CTMC at given times. It prefers <see cref="Uniformization"/> and
/// <see cref="MatrixSquaring"/>, which have only rounding errors. If both are expensive, the chain is large and stiff,
/// and it takes the long time steps of <see cref="LaguerreSteps"/>.
/// </summary>
internal sealed class CtmcTransientSolver
{
    // Work is counted in multiplications by one sparse entry. Up to the first amount, an exact method is always used.
    private const double CheapWork = 1e9, MaxWork = 1e11;

    // Implicit steps are worthwhile if the exact methods cost more than this many passes over the matrix.
    private const double MinPassesForImplicitSteps = 5000;

    // For a chain this small, squaring is always fast enough.
    private const int MaxSmallChainStates = 32;

    // Decay factors that agree to this tolerance after a step of uniformization count as equal.
    private const double DecayTolerance = 1e-13;

    // A result with a larger relative error is refused.
    private const double MaxError = 1e-3;

    private readonly RateMatrix rates;
    private readonly double[] exitRates;
    private readonly ResourceBudget budget;
    private readonly Uniformization uniformization;
    private readonly MatrixSquaring squaring;

    public CtmcTransientSolver(RateMatrix rates, ResourceBudget budget)
    {
        this.rates = rates;
        this.budget = budget;
        exitRates = rates.RowSums();
        uniformization = new Uniformization(rates, exitRates, budget);
        squaring = new MatrixSquaring(rates, uniformization, budget);
    }

    /// <summary>Returns the distribution at each of these ascending times, and the error beyond rounding.</summary>
    public (double[][] Distributions, double RelativeError) Solve(double[] initial, double[] times)
    {
        if (uniformization.Rate == 0)
        {
            return (Array.ConvertAll(times, _ => initial), 0);
        }

        if (exitRates.Length <= MaxSmallChainStates)
        {
            return (squaring.Solve(initial, times), 0);
        }

        // Time steps may end early by extrapolation. So they are tried first, with as much work as squaring needs.
        var squaringWork = squaring.EstimateWork(times[^1], times.Length);
        var exactWork = Math.Min(squaringWork, uniformization.EstimateWork(times[^1], times.Length));
        using var memory = new MemoryLease(budget);
        var implicitSteps = exactWork > Math.Max(CheapWork, MinPassesForImplicitSteps * rates.Size)
            ? new LaguerreSteps(rates, exitRates, memory)
            : null;
        if (TryTimeSteps(initial, times, implicitSteps, Math.Min(squaringWork, MaxWork)) is { Error: <= MaxError } run)
        {
            return ([.. run.Distributions], run.Error);
        }

        return squaringWork <= 2 * MaxWork
            ? (squaring.Solve(initial, times), 0)
            : throw new LimitException(
                $"a Markov chain of {exitRates.Length} states cannot be solved up to the last time "
                + "within the limit of work");
    }

    /// <summary>The same for one time. It costs less if that is short.</summary>
    public (double[] Distribution, double RelativeError) Propagate(double[] initial, double duration)
    {
        if (uniformization.Rate > 0 && duration <= uniformization.MaxStep)
        {
            return (uniformization.Advance(initial, duration), 0);
        }

        var (distributions, error) = Solve(initial, [duration]);
        return (distributions[0], error);
    }

    /// <summary>The work of <see cref="Propagate"/> by an exact method.</summary>
    public double EstimateWork(double duration) => duration <= uniformization.MaxStep
        ? uniformization.EstimateWork(duration)
        : Math.Min(uniformization.EstimateWork(duration), squaring.EstimateWork(duration));

    /// <summary>The work of <see cref="TransitionMatrix"/>.</summary>
    public double EstimateMatrixWork(double duration) =>
        Math.Min(exitRates.Length * uniformization.EstimateWork(duration), squaring.EstimateWork(duration));

    /// <summary>Returns the distribution after a duration above 0, from each state.</summary>
    public (double[][] Rows, double RelativeError) TransitionMatrix(double duration)
    {
        var prefersSquaring = EstimateMatrixWork(duration) < exitRates.Length * uniformization.EstimateWork(duration);
        var squarings = prefersSquaring ? Math.Max(0, Math.ILogB(1 + uniformization.Rate * duration) + 2) : 0;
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
            matrix = squaring.Multiply(matrix, matrix);
        }

        return (matrix, largestError);
    }

    // Uniformization comes first, until the fastest transitions have settled. It takes over again, until the time has
    // doubled, whenever the implicit steps are too short to be cheaper.
    private Run? TryTimeSteps(double[] initial, double[] times, LaguerreSteps? implicitSteps, double maxWork)
    {
        var run = new Run(initial, times);
        var stationarity = new QuasiStationarity(rates, exitRates);
        var uniformWorkPerTime = uniformization.EstimateWork(times[^1], times.Length) / times[^1];
        var implicitFrom = uniformization.MaxStep;
        while (!run.IsFinished)
        {
            var before = run.Current;
            var start = run.Now;
            var tolerance = DecayTolerance;
            if (implicitSteps is not null && start >= implicitFrom)
            {
                before = implicitSteps.WithoutUnresolved(before);
                var work = StepImplicitly(run, implicitSteps, maxWork - run.Work);
                implicitFrom = work > uniformWorkPerTime * implicitSteps.NextDuration ? 2 * run.Now : 0;
                tolerance = LaguerreSteps.Tolerance;
            }
            else
            {
                StepUniformly(run);
            }

            var after = tolerance == DecayTolerance ? run.Current : implicitSteps!.WithoutUnresolved(run.Current);
            if (!run.IsFinished && run.Now > start
                && stationarity.IsReached(before, after, run.Now - start, times[^1] - run.Now, tolerance))
            {
                Extrapolate(run, stationarity, after, tolerance);
            }

            if (!run.IsFinished && !(run.Work <= maxWork && run.Error <= MaxError))
            {
                return null;
            }
        }

        return run;
    }

    private void StepUniformly(Run run)
    {
        var end = run.Now + uniformization.MaxStep;
        if (run.PendingTimes[0] > end)
        {
            run.Current = uniformization.Advance(run.Current, uniformization.MaxStep);
            run.Now = end;
        }

        while (!run.IsFinished && run.PendingTimes[0] <= end)
        {
            run.Current = uniformization.Advance(run.Current, Math.Max(run.PendingTimes[0] - run.Now, 0));
            run.Now = run.PendingTimes[0];
            run.Distributions.Add(run.Current);
        }

        run.Work += uniformization.EstimateWork(uniformization.MaxStep);
    }

    // Returns the work. The time does not advance if the step is rejected.
    private static double StepImplicitly(Run run, LaguerreSteps steps, double maxWork)
    {
        var end = Math.Min(run.Now + steps.ChooseDuration(run.Now), run.PendingTimes[^1]);
        double[] reached = [.. run.PendingTimes.TakeWhile(time => time <= end).Select(time => time - run.Now)];
        var (distributions, error, work) = steps.TryStep(run.Current, [.. reached, end - run.Now], maxWork);
        run.Work += work;
        if (distributions is not null)
        {
            run.Distributions.AddRange(distributions[..^1].Select(steps.WithoutUnresolved));
            run.Current = distributions[^1];
            run.Now = end;
            run.Error += error;
        }

        return work;
    }

    // The decay rate is as uncertain as the distribution, and the exponent multiplies its error.
    private static void Extrapolate(Run run, QuasiStationarity stationarity, double[] shape, double tolerance)
    {
        var largestExponent = 0.0;
        foreach (var time in run.PendingTimes)
        {
            var (distribution, exponent) = stationarity.Extrapolate(shape, time - run.Now);
            run.Distributions.Add(distribution);
            largestExponent = Math.Max(largestExponent, exponent);
        }

        run.Error = QuasiStationarity.RelativeError + (run.Error + tolerance) * (1 + largestExponent);
    }

    /// <summary>How far a solution by time steps has come.</summary>
    private sealed class Run(double[] initial, double[] times)
    {
        /// <summary>The distributions at the requested times that have been passed.</summary>
        public List<double[]> Distributions { get; } = [];

        public ArraySegment<double> PendingTimes => new ArraySegment<double>(times)[Distributions.Count..];

        public bool IsFinished => Distributions.Count == times.Length;

        public double Now { get; set; }

        public double[] Current { get; set; } = initial;

        public double Error { get; set; }

        public double Work { get; set; }
    }
}
