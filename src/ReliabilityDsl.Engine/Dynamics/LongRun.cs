namespace ReliabilityDsl.Engine.Dynamics;

/// <summary>The long-run time averages of a component.</summary>
internal static class LongRun
{
    public static Occupancy Of(ComponentKind kind) => kind switch
    {
        ComponentKind.LifeCycle { IsRepaired: true } cycle => Repaired(cycle),
        ComponentKind.LifeCycle => Occupancy.Cyclic([.. new double[kind.States.Length - 1], 1], []),
        ComponentKind.Static => Occupancy.Cyclic(kind.StartProbabilities(), []),
        _ => OfProcess(EmbeddedChain.Of(kind)),
    };

    // q(j) = μ(j) / Σμ, and every state is entered once in a cycle.
    private static Occupancy Repaired(ComponentKind.LifeCycle cycle)
    {
        var count = cycle.Stays.Length;
        var length = 0.0;
        foreach (var stay in cycle.Stays)
        {
            length += stay.Mean;
        }

        var (probability, entryRate, jumps) = (new double[count], new double[count], new Move[count]);
        for (var state = 0; state < count; state++)
        {
            probability[state] = cycle.Stays[state].Mean / length;
            entryRate[state] = 1 / length;
            jumps[state] = new Move(state, (state + 1) % count, 1 / length);
        }

        return Occupancy.Cyclic(probability, jumps) with { EntryRate = entryRate };
    }

    // Within a closed class ν(j) = π(j) / Σπμ and q(j) = ν(j) μ(j), and the classes count by their weights.
    private static Occupancy OfProcess(EmbeddedChain chain)
    {
        var count = chain.Stays.Length;
        var (probability, entryRate) = (new double[count], new double[count]);
        foreach (var (states, weight) in chain.Classes)
        {
            var length = states.Sum(state => chain.Visits[state] * chain.Stays[state].Mean);
            foreach (var state in states)
            {
                entryRate[state] = length == 0 ? 0 : weight * chain.Visits[state] / length;
                probability[state] = length == 0 ? weight : weight * (chain.Visits[state] * chain.Stays[state].Mean / length);
            }
        }

        List<Move> next = [], previous = [], jumps = [];
        var before = chain.PreviousStates;
        foreach (var (state, stay) in chain.Stays.Index())
        {
            previous.AddRange(before[state].Select(move => move with { Weight = move.Weight * probability[state] }));
            if (stay.Exits.Length == 0)
            {
                next.Add(new Move(state, state, probability[state]));
            }

            for (var exit = 0; exit < stay.Exits.Length; exit++)
            {
                next.Add(new Move(state, stay.Exits[exit].To, entryRate[state] * stay.PartialMean[exit]));
                jumps.Add(new Move(state, stay.Exits[exit].To, entryRate[state] * stay.Chance[exit]));
            }
        }

        var occupancy = new Occupancy(
            probability, Occupancy.Merged(next, count), Occupancy.Merged(previous, count), Occupancy.Merged(jumps, count))
        {
            EntryRate = entryRate,
        };
        return occupancy.Within(chain.VisitsError);
    }
}
