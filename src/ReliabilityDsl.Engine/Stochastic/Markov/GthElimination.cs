using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// Computes the stationary vector of an irreducible Markov chain by GTH elimination (Grassmann, Taksar and Heyman).
/// <see cref="SparseElimination"/> takes the states that cause little fill-in, and <see cref="EnvelopeFactorization"/>
/// the rest. Nothing is subtracted, so every entry has full relative precision even if the chain is stiff.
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
    public static double[] StationaryVector(int stateCount, List<WeightedTransition> transitions)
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

        // The first state is eliminated last. It is usually a likely one, so the other entries do not overflow.
        Array.Reverse(remaining);
        var (rates, exits) = RateMatrix.From(stateCount, transitions).Restrict(remaining, new int[stateCount]);
        var part = new EnvelopeFactorization(rates, exits, budget: null).SolveStationary();
        var vector = new double[stateCount];
        for (var i = 0; i < part.Length; i++)
        {
            vector[remaining[i]] = part[i];
        }

        for (var i = sparseSteps.Count - 1; i >= 0; i--)
        {
            var (state, inflows, outflow) = sparseSteps[i];
            vector[state] = inflows.Sum(transition => vector[transition.From] * transition.Weight);
            EnvelopeFactorization.DivideWithoutOverflow(vector, state, outflow);
        }

        DenseAlgebra.Divide(vector, DenseAlgebra.Sum(vector));
        return vector;
    }
}
