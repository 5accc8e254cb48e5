using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic;

/// <summary>An ordered pair of states with a probability, a rate or a frequency.</summary>
internal readonly record struct WeightedTransition(int From, int To, double Weight);

/// <summary>
/// All that the measures need to know about one component, in the steady state or at one time point. No number is
/// computed as 1 minus another, so small numbers keep their relative precision.
/// </summary>
/// <param name="Probability">The probability q(j) of each state j.</param>
/// <param name="NextState">P(the state is From, and the next state will be To).</param>
/// <param name="PreviousState">P(the state is From, and the previous state was To).</param>
/// <param name="TransitionFrequencies">The expected number of each transition per unit of time.</param>
internal sealed record StateProbabilities(
    double[] Probability,
    WeightedTransition[] NextState,
    WeightedTransition[] PreviousState,
    WeightedTransition[] TransitionFrequencies)
{
    // The multiples of this number, modulo 1, are spread evenly and never repeat.
    private const double InverseGoldenRatio = 0.6180339887498949;

    /// <summary>The frequency ν(j) of entering each state. It is set only for a steady state with sojourns.</summary>
    public double[]? EntryFrequency { get; init; }

    /// <summary>
    /// A second, less accurate solution, or null if the numbers are exact. The error estimate of a measure is the
    /// change in its value when the coarse solution is used.
    /// </summary>
    public StateProbabilities? Coarse { get; init; }

    /// <summary>
    /// The transitions that have a positive probability at exactly this time. They are not part of
    /// <see cref="TransitionFrequencies"/>.
    /// </summary>
    public WeightedTransition[] PointMasses { get; init; } = [];

    /// <summary>Creates the probabilities of a component whose states follow each other in cyclic order.</summary>
    public static StateProbabilities ForCyclicOrder(double[] probability, WeightedTransition[] frequencies)
    {
        var count = probability.Length;
        var next = new WeightedTransition[count];
        var previous = new WeightedTransition[count];
        for (var state = 0; state < count; state++)
        {
            next[state] = new WeightedTransition(state, (state + 1) % count, probability[state]);
            previous[state] = new WeightedTransition(state, (state + count - 1) % count, probability[state]);
        }

        return new StateProbabilities(probability, next, previous, frequencies);
    }

    /// <summary>Adds up the weights of equal pairs of states. The transitions must be grouped by From.</summary>
    public static WeightedTransition[] MergeDuplicates(List<WeightedTransition> transitions, int stateCount)
    {
        // For each target state, 1 + the index of the latest merged transition to it.
        var latest = new int[stateCount];
        var merged = new List<WeightedTransition>(transitions.Count);
        foreach (var transition in transitions)
        {
            var index = latest[transition.To] - 1;
            if (index >= 0 && merged[index].From == transition.From)
            {
                merged[index] = transition with { Weight = merged[index].Weight + transition.Weight };
            }
            else
            {
                merged.Add(transition);
                latest[transition.To] = merged.Count;
            }
        }

        return [.. merged];
    }

    /// <summary>Returns a copy whose coarse solution shows this relative error.</summary>
    public StateProbabilities WithRelativeError(double error) =>
        error == 0 ? this : this with { Coarse = Perturb(error, 0) };

    /// <summary>
    /// Returns a copy that is changed by at least these errors. Each state gets its own factor, because equal factors
    /// would cancel in a ratio. The factors keep the sum of the probabilities.
    /// </summary>
    public StateProbabilities Perturb(double relativeError, double absoluteError)
    {
        // All states but the most probable one grow by 2 to 4 times the error.
        var factors = new double[Probability.Length];
        var mostProbable = Array.IndexOf(Probability, Probability.Max());
        var total = 0.0;
        for (var state = 0; state < factors.Length; state++)
        {
            factors[state] = state == mostProbable ? 1 : 1 + relativeError * (2 + 2 * (state * InverseGoldenRatio % 1));
            total += factors[state] * Probability[state];
        }

        DenseAlgebra.Divide(factors, total);
        WeightedTransition[] Scale(WeightedTransition[] transitions, double extraFactor) => Array.ConvertAll(
            transitions, pair => pair with { Weight = pair.Weight * factors[pair.From] * extraFactor });

        // Frequencies grow by more than any probability, so that a ratio of the two changes too.
        var frequencyFactor = 1 + 8 * relativeError;
        return new StateProbabilities(
            [.. Probability.Select((q, state) => q * factors[state] + absoluteError)],
            Scale(NextState, 1),
            Scale(PreviousState, 1),
            Scale(TransitionFrequencies, frequencyFactor))
        {
            PointMasses = Scale(PointMasses, 1),
            EntryFrequency = EntryFrequency?.Select((rate, state) => rate * factors[state] * frequencyFactor).ToArray(),
        };
    }
}
