using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic;

/// <summary>A pair of states with a probability or a frequency.</summary>
internal readonly record struct WeightedTransition(int From, int To, double Weight);

/// <summary>
/// All that the measures need to know of one component at one moment: the long run, or a time t.
/// Each number has full relative precision where it can: none is found as 1 minus another.
/// </summary>
/// <param name="Probability">q(j).</param>
/// <param name="NextState">P(now in From, and the next state is To).</param>
/// <param name="PreviousState">P(now in From, and the previous state was To).</param>
/// <param name="TransitionFrequencies">How often each jump happens, per unit of time.</param>
internal sealed record StateProbabilities(double[] Probability, WeightedTransition[] NextState, WeightedTransition[] PreviousState, WeightedTransition[] TransitionFrequencies)
{
    /// <summary>ν(j), in the long run of a component that keeps moving; otherwise null.</summary>
    public double[]? EntryFrequency { get; init; }

    /// <summary>
    /// Null where the numbers are exact. Otherwise a second estimate that lies further from the truth, so that the error of any measure
    /// is at most about the change in it when this takes the place of the first.
    /// </summary>
    public StateProbabilities? Coarse { get; init; }

    /// <summary>The jumps that have a chance of happening at exactly this time, which <see cref="TransitionFrequencies"/> leaves out.</summary>
    public WeightedTransition[] PointMasses { get; init; } = [];

    /// <summary>Next and previous follow the listed order, cyclically.</summary>
    public static StateProbabilities ForCyclicOrder(double[] probability, WeightedTransition[] jumps)
    {
        var count = probability.Length;
        var (next, previous) = (new WeightedTransition[count], new WeightedTransition[count]);
        for (var state = 0; state < count; state++)
        {
            next[state] = new WeightedTransition(state, (state + 1) % count, probability[state]);
            previous[state] = new WeightedTransition(state, (state + count - 1) % count, probability[state]);
        }

        return new StateProbabilities(probability, next, previous, jumps);
    }

    /// <summary>The moves, with the weights of equal pairs added up.</summary>
    public static WeightedTransition[] MergeDuplicates(List<WeightedTransition> moves, int states)
    {
        // Moves come grouped by From, so one place for each To is enough.
        var (places, merged) = (new int[states], new List<WeightedTransition>(moves.Count));
        foreach (var move in moves)
        {
            var place = places[move.To] - 1;
            if (place >= 0 && merged[place].From == move.From)
            {
                merged[place] = move with { Weight = merged[place].Weight + move.Weight };
            }
            else
            {
                merged.Add(move);
                places[move.To] = merged.Count;
            }
        }

        return [.. merged];
    }

    /// <summary>The same, known to this relative error.</summary>
    public StateProbabilities WithRelativeError(double error) => error == 0 ? this : this with { Coarse = Perturb(error, 0) };

    /// <summary>
    /// Every number moved by at least this share, and each probability by the floor. The factors differ from state to state,
    /// as equal ones would cancel in a ratio, and the probabilities keep their sum.
    /// </summary>
    public StateProbabilities Perturb(double share, double floor)
    {
        var factors = new double[Probability.Length];
        var (likeliest, total) = (Array.IndexOf(Probability, Probability.Max()), 0.0);
        for (var state = 0; state < factors.Length; state++)
        {
            factors[state] = state == likeliest ? 1 : 1 + share * (2 + 2 * (state * 0.6180339887498949 % 1));
            total += factors[state] * Probability[state];
        }

        DenseAlgebra.Divide(factors, total);
        WeightedTransition[] Scaled(WeightedTransition[] moves, double more) =>
            Array.ConvertAll(moves, move => move with { Weight = move.Weight * factors[move.From] * more });
        double[] probability = [.. Probability.Select((q, state) => q * factors[state] + floor)];
        return new StateProbabilities(probability, Scaled(NextState, 1), Scaled(PreviousState, 1), Scaled(TransitionFrequencies, 1 + 8 * share))
        {
            PointMasses = Scaled(PointMasses, 1),
            EntryFrequency = EntryFrequency?.Select((rate, state) => rate * factors[state] * (1 + 8 * share)).ToArray(),
        };
    }
}
