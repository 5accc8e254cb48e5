namespace ReliabilityDsl.Engine;

/// <param name="Name">Unique within its component.</param>
/// <param name="Value">The physical value.</param>
/// <param name="WorkingSubcomponents">The units that deliver service in this state, without the component's name.</param>
internal sealed record State(string Name, Rational Value, string[] WorkingSubcomponents);

/// <summary>A jump of a process. With a probability the next state is drawn first; without one, its clock races the others.</summary>
internal sealed record Transition(int From, int To, Distribution Time, Quantity? Probability);

/// <summary>
/// All of a component but its name. Components of one kind share the instance, so it is solved once.
/// Whoever constructs one has checked it: probabilities lie in [0, 1] and sum to 1 within 1e-9, and no two fixed clocks tie.
/// </summary>
internal abstract class ComponentType
{
    private ComponentType(State[] states, Quantity[]? start)
    {
        States = states;
        InitialDistribution = start is null ? null : Normalised(start);
        var values = Array.ConvertAll(states, state => state.Value);
        Array.Sort(values);
        var distinct = 1;
        for (var i = 1; i < values.Length; i++)
        {
            if (values[i] != values[distinct - 1])
            {
                values[distinct++] = values[i];
            }
        }

        Values = values[..distinct];
        Rank = Array.ConvertAll(states, state => Array.BinarySearch(Values, state.Value));
        WorstState = Array.IndexOf(Rank, 0);
        BestState = Array.IndexOf(Rank, distinct - 1);
    }

    public State[] States { get; }

    /// <summary>The probability of starting in each state, or null for the first state.</summary>
    public Quantity[]? InitialDistribution { get; }

    /// <summary>The distinct physical values, rising. The structure sees only these.</summary>
    public Rational[] Values { get; }

    /// <summary>For each state, the index of its value in <see cref="Values"/>.</summary>
    public int[] Rank { get; }

    /// <summary>The first state with the highest value.</summary>
    public int BestState { get; }

    /// <summary>The first state with the lowest value.</summary>
    public int WorstState { get; }

    /// <summary>Every jump that the component can make. A life cycle is a process with one way out of each state.</summary>
    public abstract Transition[] Transitions { get; }

    /// <summary>The distinct pairs of states among the transitions.</summary>
    public (int From, int To)[] StatePairs => field ??= [.. Transitions.Select(transition => (transition.From, transition.To)).Distinct()];

    /// <summary>For each state, whether it has a way out, and so a mean stay.</summary>
    public bool[] HasSojourn
    {
        get
        {
            if (field is null)
            {
                var hasStay = new bool[States.Length];
                Array.ForEach(Transitions, transition => hasStay[transition.From] = true);
                field = hasStay;
            }

            return field;
        }
    }

    /// <summary>
    /// Whether it closes a life cycle, comes back from its lowest value, or can rise again and again. Running in once is no repair.
    /// </summary>
    public bool IsRepairable => this is LifeCycle { IsRepaired: true }
        || (Array.FindAll(StatePairs, jump => Rank[jump.To] > Rank[jump.From]) is [_, ..] rises
            && (Array.Exists(rises, jump => Rank[jump.From] == 0) || HasCycle()));

    /// <summary>Whether it moves, and is never repaired.</summary>
    public bool IsNonRepairable => this is not LifeCycle { IsRepaired: true } && Transitions.Length > 0 && !IsRepairable;

    public double[] InitialProbabilities() => InitialDistribution is null
        ? [1, .. new double[States.Length - 1]]
        : Array.ConvertAll(InitialDistribution, probability => probability.Value.ToDouble());

    /// <summary>Each pair of states of which the first has the higher value.</summary>
    public IEnumerable<(int State, int Versus)> DescendingStatePairs() =>
        from state in Enumerable.Range(0, States.Length)
        from versus in Enumerable.Range(0, States.Length)
        where Rank[state] > Rank[versus]
        select (state, versus);

    /// <summary>Probabilities may miss 1 by 1e-9 as written, but the solvers rely on an exact sum.</summary>
    public static Quantity[] Normalised(Quantity[] probabilities)
    {
        var total = probabilities.Aggregate((sum, probability) => sum + probability);
        return total.Value == Rational.One ? probabilities : Array.ConvertAll(probabilities, probability => probability / total);
    }

    // Kahn's method: states that nothing enters are taken away until none is left, or only cycles and what follows them.
    private bool HasCycle()
    {
        var (onward, entries) = (StatePairs.ToLookup(jump => jump.From, jump => jump.To), new int[States.Length]);
        Array.ForEach(StatePairs, jump => entries[jump.To]++);
        List<int> taken = [.. Enumerable.Range(0, States.Length).Where(state => entries[state] == 0)];
        for (var i = 0; i < taken.Count; i++)
        {
            taken.AddRange([.. onward[taken[i]].Where(state => --entries[state] == 0)]);
        }

        return taken.Count < States.Length;
    }

    /// <summary>Fixed state probabilities, with no dynamics.</summary>
    internal sealed class Static(State[] states, Quantity[] probabilities) : ComponentType(states, probabilities)
    {
        public Quantity[] Probabilities => InitialDistribution!;

        public override Transition[] Transitions => [];
    }

    /// <summary>States in the listed order, then again. If there is one stay fewer than states, the last is never left.</summary>
    internal sealed class LifeCycle(State[] states, Distribution[] stays, Quantity[]? start) : ComponentType(states, start)
    {
        public Distribution[] SojournTimes { get; } = stays;

        public bool IsRepaired => SojournTimes.Length == States.Length;

        public override Transition[] Transitions =>
            field ??= [.. SojournTimes.Select((stay, state) => new Transition(state, (state + 1) % States.Length, stay, null))];
    }

    /// <summary>A semi-Markov process. The transitions out of one state all have a probability, or none has.</summary>
    internal sealed class SemiMarkov(State[] states, Transition[] transitions, Quantity[]? start) : ComponentType(states, start)
    {
        public override Transition[] Transitions { get; } = transitions;
    }
}
