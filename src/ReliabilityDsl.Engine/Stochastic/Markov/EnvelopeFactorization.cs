using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// The LU factorization of A = D − R by GTH elimination, for the rates R among some states and their total rates D.
/// Each pivot is the sum of the remaining outflows, so nothing is subtracted. A row is stored only between
/// its first and its last entry, which is a narrow band if the states are in breadth-first order.
/// </summary>
internal sealed class EnvelopeFactorization
{
    // Rows are reduced in blocks, so that each earlier row is read from memory once for a whole block.
    private const int BlockSize = 16;

    // Arithmetic on smaller numbers is slow.
    private const double MinNormalRate = 2.3e-308;

    // Left of the diagonal, a row holds rates into eliminated states. Right of it, it holds probabilities.
    private readonly double[][] rows;
    private readonly int[] firstColumns;
    private readonly double[] pivots;

    // The rate out of the set of states, which becomes a probability when its state is eliminated.
    private readonly double[] exits;

    public EnvelopeFactorization(RateMatrix rates, double[] exitRates, ResourceBudget? budget)
    {
        var n = rates.StateCount;
        rows = new double[n][];
        firstColumns = new int[n];
        pivots = new double[n];
        exits = (double[])exitRates.Clone();
        var end = 0;
        for (var start = 0; start < n; start += BlockSize)
        {
            var blockEnd = Math.Min(start + BlockSize, n);
            var firstPivot = start;
            for (var state = start; state < blockEnd; state++)
            {
                var first = firstColumns[state] = Extend(rates, state, ref end);
                firstPivot = Math.Min(firstPivot, first);
                rows[state] = new double[end - first];
                for (var i = rates.First[state]; i < rates.First[state + 1]; i++)
                {
                    rows[state][rates.Targets[i] - first] += rates.Rates[i];
                }
            }

            for (var pivot = firstPivot; pivot < blockEnd; pivot++)
            {
                if (pivot >= start)
                {
                    FinishRow(pivot);
                }

                Eliminate(pivot, Math.Max(start, pivot + 1), blockEnd);
            }

            budget?.SpendSteps((long)(blockEnd - firstPivot) * (end - start) / 4);
        }
    }

    /// <summary>
    /// Divides one entry of a vector whose scale is free. The ratio of two entries may exceed the range of a double.
    /// The vector is then rescaled, so that its smallest entries underflow and its largest do not overflow.
    /// </summary>
    public static void DivideWithoutOverflow(double[] vector, int index, double divisor)
    {
        const double MaxEntry = 1e100;
        if (vector[index] > MaxEntry * divisor)
        {
            DenseAlgebra.Divide(vector, vector[index] / divisor);
            vector[index] = 1;
        }
        else if (vector[index] > 0)
        {
            vector[index] /= divisor;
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

    /// <summary>Returns a positive solution of x A = 0, for an irreducible chain without exits.</summary>
    public double[] SolveStationary()
    {
        var x = new double[rows.Length];
        x[^1] = 1;
        for (var state = x.Length - 1; state > 0; state--)
        {
            DenseAlgebra.AddScaled(x.AsSpan(firstColumns[state]..state), x[state], Lower(state));
            DivideWithoutOverflow(x, state - 1, pivots[state - 1]);
        }

        return x;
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

    private void FinishRow(int state)
    {
        pivots[state] = Math.Max(exits[state] + DenseAlgebra.Sum(Upper(state)), double.Epsilon);
        DenseAlgebra.Divide(Upper(state), pivots[state]);
        exits[state] /= pivots[state];
    }

    // Sends the rates from some states into the pivot on to the pivot's successors.
    private void Eliminate(int pivot, int firstState, int endState)
    {
        var successors = Upper(pivot);
        for (var state = firstState; state < endState; state++)
        {
            var index = pivot - firstColumns[state];
            if (index >= 0 && rows[state][index] is var rate and >= MinNormalRate)
            {
                DenseAlgebra.AddScaled(rows[state].AsSpan(index + 1), rate, successors);
                exits[state] += rate * exits[pivot];
            }
        }
    }

    private Span<double> Lower(int state) => rows[state].AsSpan(0, state - firstColumns[state]);

    private Span<double> Upper(int state) => rows[state].AsSpan(state - firstColumns[state] + 1);
}
