namespace ReliabilityDsl.Engine.Stochastic;

/// <summary>The long-run time averages of a component.</summary>
internal static class SteadyStateSolver
{
    public static StateProbabilities Solve(ComponentType kind) => kind switch
    {
        ComponentType.LifeCycle { IsRepaired: true } cycle => Repaired(cycle),
        ComponentType.LifeCycle => StateProbabilities.ForCyclicOrder([.. new double[kind.States.Length - 1], 1], []),
        ComponentType.Static => StateProbabilities.ForCyclicOrder(kind.InitialProbabilities(), []),
        _ => OfProcess(EmbeddedDtmc.ForComponentType(kind)),
    };

    // q(j) = μ(j) / Σμ, and every state is entered once in a cycle.
    private static StateProbabilities Repaired(ComponentType.LifeCycle cycle)
    {
        var count = cycle.SojournTimes.Length;
        var length = 0.0;
        foreach (var stay in cycle.SojournTimes)
        {
            length += stay.Mean;
        }

        var (probability, entryRate, jumps) = (new double[count], new double[count], new WeightedTransition[count]);
        for (var state = 0; state < count; state++)
        {
            probability[state] = cycle.SojournTimes[state].Mean / length;
            entryRate[state] = 1 / length;
            jumps[state] = new WeightedTransition(state, (state + 1) % count, 1 / length);
        }

        return StateProbabilities.ForCyclicOrder(probability, jumps) with { EntryFrequency = entryRate };
    }

    // Within a closed class ν(j) = π(j) / Σπμ and q(j) = ν(j) μ(j), and the classes count by their weights.
    private static StateProbabilities OfProcess(EmbeddedDtmc chain)
    {
        var count = chain.Sojourns.Length;
        var (probability, entryRate) = (new double[count], new double[count]);
        foreach (var (states, weight) in chain.ClosedClasses)
        {
            var length = states.Sum(state => chain.Visits[state] * chain.Sojourns[state].Mean);
            foreach (var state in states)
            {
                entryRate[state] = length == 0 ? 0 : weight * chain.Visits[state] / length;
                probability[state] = length == 0 ? weight : weight * (chain.Visits[state] * chain.Sojourns[state].Mean / length);
            }
        }

        List<WeightedTransition> next = [], previous = [], jumps = [];
        var before = chain.PreviousStates;
        foreach (var (state, stay) in chain.Sojourns.Index())
        {
            previous.AddRange(before[state].Select(move => move with { Weight = move.Weight * probability[state] }));
            if (stay.Transitions.Length == 0)
            {
                next.Add(new WeightedTransition(state, state, probability[state]));
            }

            for (var exit = 0; exit < stay.Transitions.Length; exit++)
            {
                next.Add(new WeightedTransition(state, stay.Transitions[exit].To, entryRate[state] * stay.PartialMean[exit]));
                jumps.Add(new WeightedTransition(state, stay.Transitions[exit].To, entryRate[state] * stay.Probability[exit]));
            }
        }

        var occupancy = new StateProbabilities(
            probability, StateProbabilities.MergeDuplicates(next, count), StateProbabilities.MergeDuplicates(previous, count), StateProbabilities.MergeDuplicates(jumps, count))
        {
            EntryFrequency = entryRate,
        };
        return occupancy.WithRelativeError(chain.VisitsRelativeError);
    }
}
