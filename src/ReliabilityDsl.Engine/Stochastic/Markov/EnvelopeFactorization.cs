using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// The LU factorization of A = D − R, for the rates R among some transient states and their total rates D. As in GTH
/// elimination, each pivot is the sum of the remaining outflows, so nothing is subtracted. A row is stored only between
/// its first and its last entry, which is a narrow band if the states are in breadth-first order.
/// </summary>
internal sealed class EnvelopeFactorization
{
    // Left of the diagonal, a row holds rates into eliminated states. Right of it, it holds probabilities.
    private readonly double[][] rows;
    private readonly int[] firstColumns;
    private readonly double[] pivots;

    public EnvelopeFactorization(RateMatrix rates, double[] exits, ResourceBudget budget)
    {
        var n = rates.StateCount;
        rows = new double[n][];
        firstColumns = new int[n];
        pivots = new double[n];
        var exitProbabilities = new double[n];
        var work = new double[n];
        var end = 0;
        for (var state = 0; state < n; state++)
        {
            var first = Extend(rates, state, ref end);
            for (var i = rates.First[state]; i < rates.First[state + 1]; i++)
            {
                work[rates.Targets[i]] += rates.Rates[i];
            }

            var exit = exits[state];
            for (var k = first; k < state; k++)
            {
                if (work[k] > EngineLimits.UnderflowThreshold)
                {
                    DenseAlgebra.AddScaled(work.AsSpan(k + 1, Upper(k).Length), work[k], Upper(k));
                    exit += work[k] * exitProbabilities[k];
                }
            }

            var upper = work.AsSpan(state + 1, end - state - 1);
            pivots[state] = Math.Max(exit + DenseAlgebra.Sum(upper), double.Epsilon);
            DenseAlgebra.Divide(upper, pivots[state]);
            exitProbabilities[state] = exit / pivots[state];
            firstColumns[state] = first;
            rows[state] = work[first..end];
            work.AsSpan(first..end).Clear();
            budget.SpendSteps((long)(state - first) * upper.Length / 64);
        }
    }

    /// <summary>The number of multiplications and of stored entries that a factorization would need.</summary>
    public static (double Work, double Entries) EstimateCost(RateMatrix rates)
    {
        var work = 0.0;
        var entries = 0.0;
        var end = 0;
        for (var state = 0; state < rates.StateCount; state++)
        {
            var first = Extend(rates, state, ref end);
            work += (double)(state - first) * (end - state);
            entries += end - first;
        }

        return (work, entries);
    }

    /// <summary>Replaces b by the solution of A x = b.</summary>
    public void SolveRight(double[] x)
    {
        for (var state = 0; state < x.Length; state++)
        {
            var earlier = x.AsSpan(firstColumns[state]..state);
            x[state] = (x[state] + DenseAlgebra.Dot(Lower(state), earlier)) / pivots[state];
        }

        for (var state = x.Length - 1; state >= 0; state--)
        {
            x[state] += DenseAlgebra.Dot(Upper(state), x.AsSpan(state + 1, Upper(state).Length));
        }
    }

    /// <summary>Replaces b by the solution of x A = b.</summary>
    public void SolveLeft(double[] x)
    {
        for (var state = 0; state < x.Length; state++)
        {
            DenseAlgebra.AddScaled(x.AsSpan(state + 1, Upper(state).Length), x[state], Upper(state));
        }

        for (var state = x.Length - 1; state >= 0; state--)
        {
            x[state] /= pivots[state];
            DenseAlgebra.AddScaled(x.AsSpan(firstColumns[state]..state), x[state], Lower(state));
        }
    }

    // Returns the first column of a row, and moves the end of the envelope past its last column.
    private static int Extend(RateMatrix rates, int state, ref int end)
    {
        var first = state;
        end = Math.Max(end, state + 1);
        for (var i = rates.First[state]; i < rates.First[state + 1]; i++)
        {
            first = Math.Min(first, rates.Targets[i]);
            end = Math.Max(end, rates.Targets[i] + 1);
        }

        return first;
    }

    private Span<double> Lower(int state) => rows[state].AsSpan(0, state - firstColumns[state]);

    private Span<double> Upper(int state) => rows[state].AsSpan(state - firstColumns[state] + 1);
}
