using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Dynamics;

/// <summary>What a solver finds of a component at one time, by state or by place in <see cref="EmbeddedChain.Exits"/>.</summary>
internal sealed class Snapshot(EmbeddedChain chain)
{
    public double[] Probability { get; } = new double[chain.Stays.Length];

    /// <summary>For each state, P(in it, with no jump so far).</summary>
    public double[] Unmoved { get; } = new double[chain.Stays.Length];

    /// <summary>For each exit, P(the present stay will end by it).</summary>
    public double[] Pending { get; } = new double[chain.Exits.Length];

    /// <summary>For each exit, P(the present stay began by it).</summary>
    public double[] Entered { get; } = new double[chain.Exits.Length];

    /// <summary>For each exit, the density of its jumps just after this time.</summary>
    public double[] Frequency { get; } = new double[chain.Exits.Length];

    /// <summary>The jumps that happen at exactly this time, with their chances.</summary>
    public Move[] Atoms { get; set; } = [];

    /// <summary>Takes out the drift of a numerical solution's total probability.</summary>
    public void Normalise()
    {
        var total = Dense.Sum(Probability);
        Array.ForEach([Probability, Unmoved, Pending, Entered, Frequency], row => Dense.Divide(row, total));
    }

    /// <param name="kind">The component.</param>
    /// <param name="recallsEntry">Whether the solver kept <see cref="Entered"/>. If not, a process gets no previous states.</param>
    public Occupancy ToOccupancy(ComponentKind kind, bool recallsEntry)
    {
        var (count, exits) = (Probability.Length, chain.Exits);
        var jumps = Occupancy.Merged(ByExit(Frequency), count);
        if (kind is not ComponentKind.Process)
        {
            return Occupancy.Cyclic(Probability, jumps) with { Atoms = Atoms };
        }

        List<Move> next = ByExit(Pending), previous = [];
        for (var state = 0; state < count; state++)
        {
            if (chain.Stays[state].Exits.Length == 0)
            {
                next.Add(new Move(state, state, Probability[state]));
            }
        }

        if (recallsEntry)
        {
            // Before the first jump the previous state is drawn as in the long run.
            var drawn = chain.PreviousStates.SelectMany(moves => moves)
                .Select(move => move with { Weight = move.Weight * Unmoved[move.From] });
            var entered = exits.Select((exit, place) => new Move(exit.To, exit.From, Entered[place]));
            previous.AddRange(entered.Concat(drawn).OrderBy(move => move.From));
        }

        return new Occupancy(Probability, Occupancy.Merged(next, count), Occupancy.Merged(previous, count), jumps) { Atoms = Atoms };
    }

    private List<Move> ByExit(double[] weights)
    {
        var moves = new List<Move>(weights.Length);
        for (var exit = 0; exit < weights.Length; exit++)
        {
            moves.Add(new Move(chain.Exits[exit].From, chain.Exits[exit].To, weights[exit]));
        }

        return moves;
    }
}
