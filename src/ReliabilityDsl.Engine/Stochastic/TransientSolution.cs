using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic;

/// <summary>
/// The sums that a solver accumulates for one component at one time point. A transition is identified by its index in
/// <see cref="EmbeddedDtmc.Transitions"/>.
/// </summary>
internal sealed class TransientSolution(EmbeddedDtmc dtmc)
{
    /// <summary>The probability of each state.</summary>
    public double[] Probability { get; } = new double[dtmc.Sojourns.Length];

    /// <summary>For each state, the probability of being in it without any transition so far.</summary>
    public double[] InFirstSojourn { get; } = new double[dtmc.Sojourns.Length];

    /// <summary>For each transition, the probability that it will end the current sojourn.</summary>
    public double[] WillLeaveBy { get; } = new double[dtmc.Transitions.Length];

    /// <summary>For each transition, the probability that it began the current sojourn.</summary>
    public double[] EnteredBy { get; } = new double[dtmc.Transitions.Length];

    /// <summary>The frequency of each transition just after this time.</summary>
    public double[] Frequency { get; } = new double[dtmc.Transitions.Length];

    /// <inheritdoc cref="StateProbabilities.PointMasses"/>
    public WeightedTransition[] PointMasses { get; set; } = [];

    /// <summary>Adds the probability of a sojourn that began with this transition, or at time 0 if it is −1.</summary>
    public void AddProbability(int state, int enteredBy, double probability)
    {
        Probability[state] += probability;
        if (enteredBy < 0)
        {
            InFirstSojourn[state] += probability;
        }
        else
        {
            EnteredBy[enteredBy] += probability;
        }
    }

    /// <summary>Corrects the drift of the total probability in a numerical solution.</summary>
    public void Normalize()
    {
        var total = DenseAlgebra.Sum(Probability);
        foreach (var values in new[] { Probability, InFirstSojourn, WillLeaveBy, EnteredBy, Frequency })
        {
            DenseAlgebra.Divide(values, total);
        }
    }

    /// <param name="type">The type of the component.</param>
    /// <param name="tracksPreviousState">
    /// Whether the solver has filled <see cref="EnteredBy"/>. If not, a semi-Markov process gets no previous states.
    /// </param>
    public StateProbabilities ToStateProbabilities(ComponentType type, bool tracksPreviousState)
    {
        var frequencies = StateProbabilities.MergeDuplicates(PairWithTransitions(Frequency), Probability.Length);
        if (type is not ComponentType.SemiMarkov)
        {
            return StateProbabilities.ForCyclicOrder(Probability, frequencies) with { PointMasses = PointMasses };
        }

        var previous = tracksPreviousState ? CollectPreviousStates() : [];
        return new StateProbabilities(Probability, CollectNextStates(), previous, frequencies)
        {
            PointMasses = PointMasses,
        };
    }

    private WeightedTransition[] CollectNextStates()
    {
        var next = PairWithTransitions(WillLeaveBy);
        for (var state = 0; state < Probability.Length; state++)
        {
            if (dtmc.Sojourns[state].IsAbsorbing)
            {
                next.Add(new WeightedTransition(state, state, Probability[state]));
            }
        }

        return StateProbabilities.MergeDuplicates(next, Probability.Length);
    }

    // During the first sojourn, the previous state has the same distribution as in the steady state.
    private WeightedTransition[] CollectPreviousStates()
    {
        var actual = dtmc.Transitions
            .Select((transition, index) => new WeightedTransition(transition.To, transition.From, EnteredBy[index]));
        var assumed = dtmc.PreviousStates
            .SelectMany(pairs => pairs)
            .Select(pair => pair with { Weight = pair.Weight * InFirstSojourn[pair.From] });
        var previous = actual.Concat(assumed).OrderBy(pair => pair.From);
        return StateProbabilities.MergeDuplicates([.. previous], Probability.Length);
    }

    private List<WeightedTransition> PairWithTransitions(double[] weights)
    {
        var pairs = new List<WeightedTransition>(weights.Length);
        for (var i = 0; i < weights.Length; i++)
        {
            pairs.Add(new WeightedTransition(dtmc.Transitions[i].From, dtmc.Transitions[i].To, weights[i]));
        }

        return pairs;
    }
}
