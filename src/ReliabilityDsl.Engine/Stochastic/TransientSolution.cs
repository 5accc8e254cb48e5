using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic;

/// <summary>What a solver finds of a component at one time, by state or by place in <see cref="EmbeddedDtmc.Transitions"/>.</summary>
internal sealed class TransientSolution(EmbeddedDtmc chain)
{
    public double[] Probability { get; } = new double[chain.Sojourns.Length];

    /// <summary>For each state, P(in it, with no jump so far).</summary>
    public double[] Unmoved { get; } = new double[chain.Sojourns.Length];

    /// <summary>For each exit, P(the present stay will end by it).</summary>
    public double[] Pending { get; } = new double[chain.Transitions.Length];

    /// <summary>For each exit, P(the present stay began by it).</summary>
    public double[] Entered { get; } = new double[chain.Transitions.Length];

    /// <summary>For each exit, the density of its jumps just after this time.</summary>
    public double[] Frequency { get; } = new double[chain.Transitions.Length];

    /// <summary>The jumps that happen at exactly this time, with their chances.</summary>
    public WeightedTransition[] Atoms { get; set; } = [];

    /// <summary>Takes out the drift of a numerical solution's total probability.</summary>
    public void Normalise()
    {
        var total = DenseAlgebra.Sum(Probability);
        Array.ForEach([Probability, Unmoved, Pending, Entered, Frequency], row => DenseAlgebra.Divide(row, total));
    }

    /// <param name="kind">The component.</param>
    /// <param name="recallsEntry">Whether the solver kept <see cref="Entered"/>. If not, a process gets no previous states.</param>
    public StateProbabilities ToOccupancy(ComponentType kind, bool recallsEntry)
    {
        var (count, exits) = (Probability.Length, chain.Transitions);
        var jumps = StateProbabilities.MergeDuplicates(ByExit(Frequency), count);
        if (kind is not ComponentType.SemiMarkov)
        {
            return StateProbabilities.ForCyclicOrder(Probability, jumps) with { PointMasses = Atoms };
        }

        List<WeightedTransition> next = ByExit(Pending), previous = [];
        for (var state = 0; state < count; state++)
        {
            if (chain.Sojourns[state].Transitions.Length == 0)
            {
                next.Add(new WeightedTransition(state, state, Probability[state]));
            }
        }

        if (recallsEntry)
        {
            // Before the first jump the previous state is drawn as in the long run.
            var drawn = chain.PreviousStates.SelectMany(moves => moves)
                .Select(move => move with { Weight = move.Weight * Unmoved[move.From] });
            var entered = exits.Select((exit, place) => new WeightedTransition(exit.To, exit.From, Entered[place]));
            previous.AddRange(entered.Concat(drawn).OrderBy(move => move.From));
        }

        return new StateProbabilities(Probability, StateProbabilities.MergeDuplicates(next, count), StateProbabilities.MergeDuplicates(previous, count), jumps) { PointMasses = Atoms };
    }

    private List<WeightedTransition> ByExit(double[] weights)
    {
        var moves = new List<WeightedTransition>(weights.Length);
        for (var exit = 0; exit < weights.Length; exit++)
        {
            moves.Add(new WeightedTransition(chain.Transitions[exit].From, chain.Transitions[exit].To, weights[exit]));
        }

        return moves;
    }
}
