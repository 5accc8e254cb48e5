using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Dynamics;

/// <summary>A pair of states with a probability or a frequency.</summary>
internal readonly record struct Move(int From, int To, double Weight);

/// <summary>
/// All that the measures need to know of one component at one moment: the long run, or a time t.
/// Each number has full relative precision where it can: none is found as 1 minus another.
/// </summary>
/// <param name="Probability">q(j).</param>
/// <param name="Next">P(now in From, and the next state is To).</param>
/// <param name="Previous">P(now in From, and the previous state was To).</param>
/// <param name="Jumps">How often each jump happens, per unit of time.</param>
internal sealed record Occupancy(double[] Probability, Move[] Next, Move[] Previous, Move[] Jumps)
{
    /// <summary>ν(j), in the long run of a component that keeps moving; otherwise null.</summary>
    public double[]? EntryRate { get; init; }

    /// <summary>
    /// Null where the numbers are exact. Otherwise a second estimate that lies further from the truth, so that the error of any measure
    /// is at most about the change in it when this takes the place of the first.
    /// </summary>
    public Occupancy? Rough { get; init; }

    /// <summary>The jumps that have a chance of happening at exactly this time, which <see cref="Jumps"/> leaves out.</summary>
    public Move[] Atoms { get; init; } = [];

    /// <summary>Next and previous follow the listed order, cyclically.</summary>
    public static Occupancy Cyclic(double[] probability, Move[] jumps)
    {
        var count = probability.Length;
        var (next, previous) = (new Move[count], new Move[count]);
        for (var state = 0; state < count; state++)
        {
            next[state] = new Move(state, (state + 1) % count, probability[state]);
            previous[state] = new Move(state, (state + count - 1) % count, probability[state]);
        }

        return new Occupancy(probability, next, previous, jumps);
    }

    /// <summary>The moves, with the weights of equal pairs added up.</summary>
    public static Move[] Merged(List<Move> moves, int states)
    {
        // Moves come grouped by From, so one place for each To is enough.
        var (places, merged) = (new int[states], new List<Move>(moves.Count));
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
    public Occupancy Within(double error) => error == 0 ? this : this with { Rough = Blurred(error, 0) };

    /// <summary>
    /// Every number moved by at least this share, and each probability by the floor. The factors differ from state to state,
    /// as equal ones would cancel in a ratio, and the probabilities keep their sum.
    /// </summary>
    public Occupancy Blurred(double share, double floor)
    {
        var factors = new double[Probability.Length];
        var (likeliest, total) = (Array.IndexOf(Probability, Probability.Max()), 0.0);
        for (var state = 0; state < factors.Length; state++)
        {
            factors[state] = state == likeliest ? 1 : 1 + share * (2 + 2 * (state * 0.6180339887498949 % 1));
            total += factors[state] * Probability[state];
        }

        Dense.Divide(factors, total);
        Move[] Scaled(Move[] moves, double more) =>
            Array.ConvertAll(moves, move => move with { Weight = move.Weight * factors[move.From] * more });
        double[] probability = [.. Probability.Select((q, state) => q * factors[state] + floor)];
        return new Occupancy(probability, Scaled(Next, 1), Scaled(Previous, 1), Scaled(Jumps, 1 + 8 * share))
        {
            Atoms = Scaled(Atoms, 1),
            EntryRate = EntryRate?.Select((rate, state) => rate * factors[state] * (1 + 8 * share)).ToArray(),
        };
    }
}
