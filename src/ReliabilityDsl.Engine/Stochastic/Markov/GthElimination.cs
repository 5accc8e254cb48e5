using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// Computes the stationary vector of an irreducible Markov chain by GTH elimination (Grassmann, Taksar and Heyman).
/// Nothing is subtracted, so every entry has full relative precision even if the chain is stiff.
/// </summary>
internal static class GthElimination
{
    // A dense matrix of this size takes 288 MB.
    private const int MaxDenseStates = 6000;

    // A matrix is sparse if it has more than this many entries for each non-zero one. Chosen by experience.
    private const int MinSparsity = 20;

    /// <param name="stateCount">The number of states.</param>
    /// <param name="transitions">Probabilities or rates. Self-loops are ignored, and duplicates are added.</param>
    /// <returns>The vector with sum 1.</returns>
    public static double[] StationaryVector(int stateCount, IReadOnlyList<WeightedTransition> transitions)
    {
        List<SparseElimination.Step> sparseSteps = [];
        int[] remaining = [.. Enumerable.Range(0, stateCount)];
        if ((long)transitions.Count * MinSparsity < (long)stateCount * stateCount)
        {
            (sparseSteps, remaining, transitions) = new SparseElimination(stateCount, transitions).Run();
        }

        if (remaining.Length > MaxDenseStates)
        {
            throw new LimitException(
                $"a Markov chain of {stateCount} states exceeds the limit of {MaxDenseStates} "
                + "densely connected states");
        }

        var vector = SolveDense(stateCount, remaining, transitions);
        foreach (var step in Enumerable.Reverse(sparseSteps))
        {
            var inflow = step.Inflows.Sum(transition => vector[transition.From] * transition.Weight);
            SetFromBalance(vector, step.State, inflow, step.Outflow);
        }

        DenseAlgebra.Divide(vector, DenseAlgebra.Sum(vector));
        return vector;
    }

    // Returns a vector that is not normalized, and is 0 except at the given states.
    private static double[] SolveDense(int stateCount, int[] states, IReadOnlyList<WeightedTransition> transitions)
    {
        var rowOf = new int[stateCount];
        for (var i = 0; i < states.Length; i++)
        {
            rowOf[states[i]] = i;
        }

        var matrix = DenseAlgebra.Zeros(states.Length, states.Length);
        foreach (var (from, to, weight) in transitions)
        {
            matrix[rowOf[from]][rowOf[to]] += weight;
        }

        var outflows = EliminateDense(matrix);
        var vector = new double[stateCount];
        vector[states[0]] = 1;
        for (var k = 1; k < states.Length; k++)
        {
            var inflow = 0.0;
            for (var i = 0; i < k; i++)
            {
                inflow += vector[states[i]] * matrix[i][k];
            }

            SetFromBalance(vector, states[k], inflow, outflows[k]);
        }

        return vector;
    }

    // The ratio of two entries may exceed the range of a double. The vector is then rescaled, so that its smallest
    // entries underflow and its largest do not overflow.
    private static void SetFromBalance(double[] vector, int state, double inflow, double outflow)
    {
        const double MaxEntry = 1e100;
        if (inflow > MaxEntry * outflow)
        {
            DenseAlgebra.Divide(vector, inflow / outflow);
            vector[state] = 1;
        }
        else
        {
            vector[state] = inflow == 0 ? 0 : inflow / outflow;
        }
    }

    // Eliminates from the last state down, and returns the outflow of each state to the lower ones. Afterwards row k
    // holds the distribution of the next lower state, and column k above the diagonal holds the flows into state k.
    private static double[] EliminateDense(double[][] matrix)
    {
        // Rows are updated in blocks, so that each pivot row is read from memory once for a whole block.
        const int BlockSize = 16;
        var outflows = new double[matrix.Length];
        for (var end = matrix.Length; end > 0; end -= BlockSize)
        {
            var start = Math.Max(end - BlockSize, 0);
            for (var k = matrix.Length - 1; k > 0 && k >= start; k--)
            {
                var pivotRow = matrix[k].AsSpan(0, k);
                if (k < end && (outflows[k] = DenseAlgebra.Sum(pivotRow)) > 0)
                {
                    DenseAlgebra.Divide(pivotRow, outflows[k]);
                }

                for (var i = start; i < Math.Min(end, k); i++)
                {
                    if (matrix[i][k] != 0)
                    {
                        DenseAlgebra.AddScaled(matrix[i], matrix[i][k], pivotRow);
                    }
                }
            }
        }

        return outflows;
    }
}
