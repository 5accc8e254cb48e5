using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// Solves A x = b by symmetric Gauss-Seidel iteration, where A = D − R is a nonsingular M-matrix. The change between
/// two sweeps can be small long before the solution is right, so it is not taken as the error. The error is proved:
/// A⁻¹ has no negative entry, so if |b − A x| ≤ δ A y for some vector y, then the error of x is at most δ y.
/// </summary>
internal sealed class BoundedIteration(LinearSystem system, int[] blocks, ResourceBudget budget)
{
    // The vector y is computed when the relative change of x is below the first number, and to the second residual.
    private const double CoarseChange = 1e-8, BoundTolerance = 0.8;

    // Rounding errors can keep the relative change from falling below the second number, and always do at the third.
    private const double RoundingError = 1.2e-16, NoisyChange = 1e-12, MinChange = 1e-15;

    // The relative bound covers the entries above this fraction of the largest one.
    private const double MinRelevantFraction = 1e-200;

    // The limit on the work is in entries of the matrix.
    private const double MaxWork = 2e10;
    private const int MaxSweeps = 20_000, MaxSweepsWithoutProgress = 480, MaxSweepsInNoise = 32;
    private const int SweepsPerAggregation = 4;

    // With a lower amplification, few transitions happen before the states are left, and no aggregation is needed.
    private const double MinAmplificationToAggregate = 8;

    private readonly GaussSeidel sweeps = system.Sweeps;
    private readonly double[] diagonal = system.Diagonal;
    private readonly double[] inverseDiagonal = Invert(system.Diagonal);
    private readonly StateAggregation aggregation = new(system, blocks, budget);

    // The latest positive solution, and the factor by which its relative error can exceed its relative residual.
    private double[] scale = [];
    private double amplification;

    /// <summary>The work of all sweeps so far, in entries of the matrix.</summary>
    public double Work { get; private set; }

    /// <summary>Solves for b ≥ 0, and returns a bound on the relative error of each entry, or infinity.</summary>
    /// <param name="b">The right-hand side.</param>
    /// <param name="x">A first guess that is not negative. It becomes the solution.</param>
    /// <param name="tolerance">The error to aim for.</param>
    public double Solve(double[] b, double[] x, double tolerance)
    {
        if (!b.AsSpan().ContainsAnyExcept(0.0))
        {
            Array.Clear(x);
            scale = [];
            return 0;
        }

        var floors = new double[x.Length];
        Array.Fill(floors, MinRelevantFraction * LargestRatio(b, diagonal));
        Iterate(() => SweepPositive(b, x, floors), CoarseChange);

        // The residuals are about proportional to the flows D x, so A y = D x gives a tight bound.
        var floor = Math.Max(MinRelevantFraction * LargestRatio(x, null), EngineLimits.UnderflowThreshold);
        Array.Fill(floors, floor);
        SetScale(x, floor);
        var y = SolveForBound();
        var change = Math.Max(tolerance / LargestRatio(y, scale), MinChange);
        Iterate(() => SweepPositive(b, x, floors), change);
        SetScale(x, floor);
        var error = ProveError(b, x, y, floor);
        aggregation.SetShape(b, scale);
        error = Refine(b, x, error, tolerance);
        foreach (ref var value in x.AsSpan())
        {
            value = Math.Max(value, 0);
        }

        return error;
    }

    /// <summary>
    /// Solves for b of any signs, after <see cref="Solve"/>. The error is relative to that solution plus |x|.
    /// </summary>
    public double SolveSigned(double[] b, double[] x, double tolerance)
    {
        if (scale.Length == 0)
        {
            Array.Clear(x);
            return 0;
        }

        return Refine(b, x, IterateSigned(b, x, tolerance), tolerance);
    }

    // Iterative refinement. With a large amplification, the rounding errors of x alone give a poor bound. The
    // correction for a precise residual is much smaller than x, and so are its rounding errors.
    private double Refine(double[] b, double[] x, double error, double tolerance)
    {
        const double MinExcess = 100, MaxChange = 1e-9;
        if (system.Weights is not null || !(error > MinExcess * tolerance && error / amplification < MaxChange))
        {
            return error;
        }

        var correction = new double[x.Length];
        var refinedError = MinChange + IterateSigned(system.PreciseResiduals(b, x), correction, tolerance);
        if (refinedError < error)
        {
            Numerics.DenseAlgebra.AddScaled(x, 1, correction);
            return refinedError;
        }

        return error;
    }

    private double IterateSigned(double[] b, double[] x, double tolerance)
    {
        var size = Math.Min(LargestRatio(x, scale), 1);
        var count = 0;
        double Step()
        {
            var aggregates = amplification > MinAmplificationToAggregate && count % SweepsPerAggregation == 1;
            if (aggregates)
            {
                aggregation.Shift(b, x);
            }

            if (count++ == 0 || aggregates)
            {
                sweeps.Start(x);
            }

            return Sweep(b, x, scale);
        }

        var change = Iterate(Step, Math.Max(tolerance / amplification, MinChange * size), size);
        return amplification * Math.Max(change, MinChange * Math.Min(LargestRatio(x, scale), 1));
    }

    private static double[] Invert(double[] vector)
    {
        var inverse = new double[vector.Length];
        for (var i = 0; i < vector.Length; i++)
        {
            inverse[i] = 1 / vector[i];
        }

        return inverse;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double LargestRatio(double[] vector, double[]? divisors)
    {
        var largest = 0.0;
        for (var i = 0; i < vector.Length; i++)
        {
            largest = Math.Max(largest, Math.Abs(vector[i]) / (divisors?[i] ?? 1));
        }

        return largest;
    }

    private void SetScale(double[] x, double floor)
    {
        scale = new double[x.Length];
        for (var state = 0; state < x.Length; state++)
        {
            scale[state] = Math.Max(x[state], floor);
        }
    }

    private double[] SolveForBound()
    {
        var flows = new double[scale.Length];
        for (var state = 0; state < flows.Length; state++)
        {
            flows[state] = diagonal[state] * scale[state];
        }

        double[] y = [.. scale];
        double Step()
        {
            var change = SweepPositive(flows, y, scale);
            return IsCoarseSolution(flows, y) ? 0 : change;
        }

        Iterate(Step, tolerance: 0);
        return y;
    }

    // The last states are furthest from the start, and usually converge last.
    private bool IsCoarseSolution(double[] b, double[] x)
    {
        for (var state = x.Length - 1; state >= 0; state--)
        {
            if (Math.Abs(Residual(b, x, state)) > BoundTolerance * b[state])
            {
                return false;
            }
        }

        return true;
    }

    // Also sets the amplification.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ProveError(double[] b, double[] x, double[] y, double floor)
    {
        var residualFactor = 0.0;
        var flowFactor = 0.0;
        var ratio = 0.0;
        for (var state = 0; state < x.Length; state++)
        {
            var rounding = RoundingError * (sweeps.RowLength(state) + 4);
            var flow = diagonal[state] * scale[state];
            var margin = Math.Max(diagonal[state] * y[state] * (1 - rounding) - sweeps.RowProduct(state, y), 0);
            residualFactor = Math.Max(residualFactor, (Math.Abs(Residual(b, x, state)) + rounding * flow) / margin);
            flowFactor = Math.Max(flowFactor, flow / margin);
            ratio = Math.Max(ratio, x[state] > floor ? y[state] / x[state] : 0);
        }

        amplification = double.IsNaN(flowFactor * ratio) ? double.PositiveInfinity : flowFactor * ratio;
        return double.IsNaN(residualFactor * ratio) ? double.PositiveInfinity : residualFactor * ratio;
    }

    private double Residual(double[] b, double[] x, int state) =>
        b[state] + sweeps.RowProduct(state, x) - diagonal[state] * x[state];

    // Repeats a step until what it returns is within the tolerance, or stops falling. Returns the last value.
    // The size is that of the vector, relative to the scale of its changes.
    private double Iterate(Func<double> step, double tolerance, double size = 1)
    {
        var workLimit = Work + Math.Min(MaxWork, (double)MaxSweeps * sweeps.Size);
        var best = double.PositiveInfinity;
        var workAtBest = Work;
        while (true)
        {
            var value = step();
            workAtBest = value < best ? Work : workAtBest;
            best = Math.Min(best, value);
            var patience = best < NoisyChange * size ? MaxSweepsInNoise : MaxSweepsWithoutProgress;
            if (!(value > tolerance) || Work > Math.Min(workLimit, workAtBest + patience * sweeps.Size))
            {
                return value;
            }
        }
    }

    // One aggregation and the sweeps that follow it. Returns the last change.
    private double SweepPositive(double[] b, double[] x, double[] floors)
    {
        aggregation.Scale(b, x);
        sweeps.Start(x);
        for (var i = 1; i < SweepsPerAggregation; i++)
        {
            Sweep(b, x, null);
        }

        return Sweep(b, x, floors);
    }

    private double Sweep(double[] b, double[] x, double[]? changeScale)
    {
        const int EntriesPerStep = 16;
        Work += sweeps.Size;
        budget.SpendSteps(sweeps.Size / EntriesPerStep);
        return sweeps.Sweep(inverseDiagonal, b, x, changeScale);
    }
}
