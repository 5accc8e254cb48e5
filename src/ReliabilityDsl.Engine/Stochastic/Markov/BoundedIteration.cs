using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// Solves A x = b by symmetric Gauss-Seidel iteration, where A = D − R is a nonsingular M-matrix and b ≥ 0. The error
/// does not come from the change between two iterations, which can be small long before the solution is right. It is
/// proved: A⁻¹ has no negative entry, so if |b − A x| ≤ δ A y for some vector y, then the error of x is at most δ y.
/// </summary>
internal sealed class BoundedIteration(
    BoundedIteration.LinearSystem system, StateAggregation aggregation, ResourceBudget budget)
{
    // The first residual is near the rounding error. The second is enough for the vector y.
    private const double Tolerance = 1e-13, BoundTolerance = 0.8;
    private const double RoundingError = 1.2e-16;

    // The relative bound covers the entries above this fraction of the largest one.
    private const double MinRelevantFraction = 1e-200;

    // The limit on the work is in entries of the matrix.
    private const double MaxWork = 2e10;
    private const int MaxIterations = 20_000, MaxChecksWithoutProgress = 60;
    private const int IterationsPerCheck = 8, IterationsPerAggregation = 4;

    private readonly RateMatrix rates = system.Rates;
    private readonly double[] diagonal = system.Diagonal;

    /// <summary>Returns the solution, and a bound on the relative error of each entry. It can be infinite.</summary>
    public (double[] Solution, double RelativeError) Solve(double[] b)
    {
        var x = new double[b.Length];
        Iterate(b, x, Tolerance, isRelativeToFlow: true);

        // The residuals are about proportional to the flows D x, so A y = D x gives a tight bound.
        var floor = MinRelevantFraction * x.Max();
        double[] flows = [.. x.Select((value, state) => diagonal[state] * Math.Max(value, floor))];
        double[] y = [.. x];
        Iterate(flows, y, BoundTolerance, isRelativeToFlow: false);

        var factor = 0.0;
        var amplification = 0.0;
        for (var state = 0; state < x.Length; state++)
        {
            var rounding = RoundingError * (rates.First[state + 1] - rates.First[state] + 4);
            var residual = Math.Abs(Residual(b, x, state)) + rounding * flows[state];
            var margin = diagonal[state] * y[state] * (1 - rounding) - rates.RowProduct(state, y);
            factor = Math.Max(factor, margin > 0 ? residual / margin : double.PositiveInfinity);
            amplification = Math.Max(amplification, x[state] > floor ? y[state] / x[state] : 0);
        }

        return (x, double.IsNaN(factor * amplification) ? double.PositiveInfinity : factor * amplification);
    }

    private double Residual(double[] b, double[] x, int state) =>
        b[state] + rates.RowProduct(state, x) - diagonal[state] * x[state];

    private void Iterate(double[] b, double[] x, double tolerance, bool isRelativeToFlow)
    {
        var maxIterations = Math.Min(MaxIterations, MaxWork / (2.0 * rates.EntryCount + x.Length));
        var best = double.PositiveInfinity;
        var checksWithoutProgress = 0;
        for (var iteration = 0; iteration < maxIterations; iteration += IterationsPerCheck)
        {
            for (var i = 0; i < IterationsPerCheck; i++)
            {
                if (i % IterationsPerAggregation == 1)
                {
                    aggregation.Correct(system, b, x, budget);
                }

                Sweep(b, x);
            }

            budget.SpendSteps(IterationsPerCheck * (long)rates.EntryCount / 8);
            var residual = LargestResidual(b, x, isRelativeToFlow);
            checksWithoutProgress = residual < best ? 0 : checksWithoutProgress + 1;
            best = Math.Min(best, residual);
            if (!(residual > tolerance) || checksWithoutProgress > MaxChecksWithoutProgress)
            {
                return;
            }
        }
    }

    private double LargestResidual(double[] b, double[] x, bool isRelativeToFlow)
    {
        var floor = MinRelevantFraction * x.Max();
        var largest = 0.0;
        for (var state = 0; state < x.Length; state++)
        {
            var scale = isRelativeToFlow ? diagonal[state] * Math.Max(x[state], floor) : b[state];
            largest = Math.Max(largest, Math.Abs(Residual(b, x, state)) / scale);
        }

        return largest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep(double[] b, double[] x)
    {
        var (first, targets, values) = rates;
        var n = x.Length;
        for (var step = 0; step < 2 * n; step++)
        {
            var state = step < n ? step : 2 * n - 1 - step;
            var sum = b[state];
            for (int i = first[state], end = first[state + 1]; i < end; i++)
            {
                sum += values[i] * x[targets[i]];
            }

            x[state] = sum < EngineLimits.UnderflowThreshold ? 0 : sum / diagonal[state];
        }
    }

    /// <summary>The matrix A = D − R, with weights for the aggregation.</summary>
    /// <param name="Rates">The matrix R.</param>
    /// <param name="Diagonal">The diagonal D.</param>
    /// <param name="Weights">A vector w ≥ 0 with w A ≥ 0.</param>
    /// <param name="WeightedColumns">The vector w A.</param>
    internal sealed record LinearSystem(
        RateMatrix Rates, double[] Diagonal, double[] Weights, double[] WeightedColumns);
}
