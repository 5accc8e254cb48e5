namespace ReliabilityDsl.Engine.Stochastic;

/// <summary>Computes the steady state of a component. Its probabilities are long-run averages over time.</summary>
internal static class SteadyStateSolver
{
    public static StateProbabilities Solve(ComponentType type) => type switch
    {
        ComponentType.LifeCycle { IsRepaired: true } cycle => SolveRepairedCycle(cycle),
        ComponentType.LifeCycle => StateProbabilities.ForCyclicOrder([.. new double[type.States.Length - 1], 1], []),
        ComponentType.Static => StateProbabilities.ForCyclicOrder(type.InitialProbabilities(), []),
        _ => SolveSemiMarkov(EmbeddedDtmc.ForComponentType(type)),
    };

    // Every state is entered once per cycle, so q(j) = μ(j) / Σμ.
    private static StateProbabilities SolveRepairedCycle(ComponentType.LifeCycle cycle)
    {
        var cycleTime = 0.0;
        foreach (var time in cycle.SojournTimes)
        {
            cycleTime += time.Mean;
        }

        var count = cycle.SojournTimes.Length;
        var probability = new double[count];
        var entryFrequency = new double[count];
        var frequencies = new WeightedTransition[count];
        for (var state = 0; state < count; state++)
        {
            probability[state] = cycle.SojournTimes[state].Mean / cycleTime;
            entryFrequency[state] = 1 / cycleTime;
            frequencies[state] = new WeightedTransition(state, (state + 1) % count, 1 / cycleTime);
        }

        return StateProbabilities.ForCyclicOrder(probability, frequencies) with { EntryFrequency = entryFrequency };
    }

    private static StateProbabilities SolveSemiMarkov(EmbeddedDtmc dtmc)
    {
        var (probability, entryFrequency) = SolveClosedClasses(dtmc);
        List<WeightedTransition> next = [], previous = [], frequencies = [];
        foreach (var (state, sojourn) in dtmc.Sojourns.Index())
        {
            previous.AddRange(
                dtmc.PreviousStates[state].Select(pair => pair with { Weight = pair.Weight * probability[state] }));
            if (sojourn.IsAbsorbing)
            {
                next.Add(new WeightedTransition(state, state, probability[state]));
            }

            for (var i = 0; i < sojourn.Transitions.Length; i++)
            {
                var to = sojourn.Transitions[i].To;
                next.Add(new WeightedTransition(state, to, entryFrequency[state] * sojourn.PartialMean[i]));
                frequencies.Add(new WeightedTransition(state, to, entryFrequency[state] * sojourn.Probability[i]));
            }
        }

        var solution = new StateProbabilities(
            probability,
            StateProbabilities.MergeDuplicates(next, probability.Length),
            StateProbabilities.MergeDuplicates(previous, probability.Length),
            StateProbabilities.MergeDuplicates(frequencies, probability.Length))
        {
            EntryFrequency = entryFrequency,
        };
        return solution.WithRelativeError(dtmc.VisitsRelativeError);
    }

    // Within a closed class, ν(j) = π(j) / Σπμ and q(j) = ν(j) μ(j). Each class counts by its absorption probability.
    private static (double[] Probability, double[] EntryFrequency) SolveClosedClasses(EmbeddedDtmc dtmc)
    {
        var probability = new double[dtmc.Sojourns.Length];
        var entryFrequency = new double[dtmc.Sojourns.Length];
        foreach (var (states, weight) in dtmc.ClosedClasses)
        {
            double TimeIn(int state) => dtmc.Visits[state] * dtmc.Sojourns[state].Mean;
            var timePerTransition = states.Sum(TimeIn);
            var isAbsorbing = timePerTransition == 0;
            foreach (var state in states)
            {
                entryFrequency[state] = isAbsorbing ? 0 : weight * dtmc.Visits[state] / timePerTransition;
                probability[state] = isAbsorbing ? weight : weight * (TimeIn(state) / timePerTransition);
            }
        }

        return (probability, entryFrequency);
    }
}
