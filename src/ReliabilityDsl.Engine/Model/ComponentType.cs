namespace ReliabilityDsl.Engine;

/// <summary>
/// The stochastic process of a component, over its <see cref="StateSpace"/>. Identical components share one instance,
/// so it is solved once. If it has <see cref="Interactions"/>, it is only a part of the process of a
/// <see cref="DependencyGroup"/>.
/// The code that creates one must check that its probabilities lie in [0, 1] and sum to 1 within
/// <see cref="ProbabilityTolerance"/>, and that no two competing transitions tie.
/// </summary>
internal abstract class ComponentType
{
    private ComponentType(State[] states, Quantity[]? initialDistribution)
    {
        Space = StateSpace.Intern(states);
        InitialDistribution = initialDistribution is null ? null : Normalised(initialDistribution);
    }

    /// <summary>How far probabilities may be from summing to 1, so that 1/3 can be written with nine digits.</summary>
    public static Rational ProbabilityTolerance { get; } = new(1, 1_000_000_000);

    /// <summary>The states, which are all that the structure function knows of the component.</summary>
    public StateSpace Space { get; }

    /// <summary>Its dependence on the rest of the model, or null if its process needs nothing else.</summary>
    public ComponentInteractions? Interactions { get; init; }

    public State[] States => Space.States;

    /// <summary>The probability of starting in each state, or null if it starts in the first state.</summary>
    public Quantity[]? InitialDistribution { get; }

    /// <inheritdoc cref="StateSpace.Values"/>
    public Rational[] Values => Space.Values;

    /// <inheritdoc cref="StateSpace.Rank"/>
    public int[] Rank => Space.Rank;

    /// <inheritdoc cref="StateSpace.BestState"/>
    public int BestState => Space.BestState;

    /// <inheritdoc cref="StateSpace.WorstState"/>
    public int WorstState => Space.WorstState;

    /// <summary>Every transition. A life cycle has one transition out of each state.</summary>
    public abstract Transition[] Transitions { get; }

    /// <summary>The distinct pairs of states among the transitions.</summary>
    public (int From, int To)[] StatePairs =>
        field ??= [.. Transitions.Select(transition => (transition.From, transition.To)).Distinct()];

    /// <summary>The distinct pairs of states among the timed and the immediate transitions.</summary>
    public (int From, int To)[] AllStatePairs => Interactions is null ? StatePairs : field ??=
    [
        .. StatePairs.Union(Interactions.ImmediateTransitions.SelectMany(
            transition => transition.Targets.Select(target => (transition.From, target.To)))),
    ];

    /// <summary>For each state, whether it has a transition out of it, and so a mean sojourn time.</summary>
    public bool[] HasSojourn => field ??= FindStatesWithExit();

    /// <summary>
    /// Whether it repeats a life cycle, returns from its lowest value, or can move to a higher value repeatedly.
    /// A single change to a higher value, such as the end of a run-in period, does not count as a repair.
    /// Nor does a single immediate transition, such as the start of a standby unit.
    /// </summary>
    public bool IsRepairable => this is LifeCycle { IsRepaired: true }
        || (Array.Exists(AllStatePairs, IsUpward)
            && (Array.Exists(StatePairs, pair => IsUpward(pair) && Rank[pair.From] == 0) || HasCycle()));

    /// <summary>Whether it changes state over time, and is never repaired.</summary>
    public bool IsNonRepairable => !IsRepairable && AllStatePairs.Length > 0;

    /// <summary>Scales probabilities that nearly sum to 1, because the solvers rely on an exact sum.</summary>
    public static Quantity[] Normalised(Quantity[] probabilities)
    {
        var total = Sum(probabilities);
        if (total.Value == Rational.One)
        {
            return probabilities;
        }

        // Only this total was checked, and the division would hide a wrong one.
        var divisor = Quantity.Piece.Checked(total, total - total.Value);
        return Array.ConvertAll(probabilities, probability => probability / divisor);
    }

    /// <summary>
    /// The initial distribution of a type that leaves out transitions because their rates are 0. The rates become
    /// conditions of it, so late binding notices when one changes, and there is no derivative in their parameters.
    /// </summary>
    public static Quantity[]? StartWhileZero(Quantity[]? initial, int stateCount, List<Quantity> rates)
    {
        if (rates.TrueForAll(rate => rate.IsConstant))
        {
            return initial;
        }

        initial ??= [QuantityMath.One, .. Enumerable.Repeat(QuantityMath.Zero, stateCount - 1)];
        return [rates.Aggregate(initial[0], Quantity.Piece.Where), .. initial[1..]];
    }

    /// <summary>The time at which the two earliest of some competing transitions surely tie, or null.</summary>
    public static Rational? FindTie(IEnumerable<Distribution> competingTimes)
    {
        Rational[] fixedTimes =
        [
            .. from time in competingTimes
               where time.Family == DistributionFamily.Fixed
               orderby time.ExactMean!.Value
               select time.ExactMean!.Value,
        ];
        return fixedTimes is [var first, var second, ..] && first == second ? first : null;
    }

    public double[] InitialProbabilities() => InitialDistribution is null
        ? [1, .. new double[States.Length - 1]]
        : Array.ConvertAll(InitialDistribution, probability => probability.Value.ToDouble());

    /// <summary>The probabilities of its initial states, and of its timed and immediate transitions.</summary>
    public IEnumerable<Quantity> ListProbabilities() => (InitialDistribution ?? [])
        .Concat(Transitions.Select(transition => transition.Probability).OfType<Quantity>())
        .Concat(Interactions?.Probabilities ?? []);

    /// <summary>The same life cycle or process with these interactions, unless they have no effect.</summary>
    public ComponentType WithInteractions(ComponentInteractions interactions) => this switch
    {
        _ when interactions.ImmediateTransitions.Length == 0 && interactions.Clocks.All(ClockControl.Free.Equals) =>
            this,
        LifeCycle cycle =>
            new LifeCycle(States, cycle.SojournTimes, InitialDistribution) { Interactions = interactions },
        _ => new SemiMarkov(States, Transitions, InitialDistribution) { Interactions = interactions },
    };

    /// <summary>The same type with each time and probability replaced, or null if the result is not valid.</summary>
    /// <param name="map">Gives the replacements.</param>
    /// <param name="allowsAnySum">Whether probabilities are weights, which need not have the sum 1.</param>
    public ComponentType? TryMap(Func<Quantity, Quantity> map, bool allowsAnySum = false)
    {
        bool IsDistribution(Quantity[] probabilities) =>
            Array.TrueForAll(probabilities, probability => probability.Value.Sign >= 0)
            && (allowsAnySum || Sum(probabilities).Value == Rational.One);

        bool AreValid(IEnumerable<Transition> exits) => exits.First().Probability is null
            ? FindTie(exits.Select(exit => exit.Time)) is null
            : IsDistribution([.. exits.Select(exit => exit.Probability!)]);

        Transition[] transitions;
        try
        {
            transitions = Array.ConvertAll(Transitions, transition => transition with
            {
                Time = transition.Time.Map(map),
                Probability = transition.Probability is null ? null : map(transition.Probability),
            });
        }
        catch (ModelException)
        {
            return null;
        }

        var initial = InitialDistribution is null ? null : Array.ConvertAll(InitialDistribution, map.Invoke);
        if ((initial is not null && !IsDistribution(initial)) || !transitions.GroupBy(exit => exit.From).All(AreValid))
        {
            return null;
        }

        var interactions = Interactions?.TryMap(map);
        if (interactions is null && Interactions is not null)
        {
            return null;
        }

        var times = Array.ConvertAll(transitions, transition => transition.Time);
        return this switch
        {
            Static => new Static(States, initial!),
            LifeCycle => new LifeCycle(States, times, initial) { Interactions = interactions },
            _ => new SemiMarkov(States, transitions, initial) { Interactions = interactions },
        };
    }

    private static Quantity Sum(Quantity[] probabilities) => probabilities.Aggregate((sum, term) => sum + term);

    private bool IsUpward((int From, int To) pair) => Rank[pair.To] > Rank[pair.From];

    private bool[] FindStatesWithExit()
    {
        var hasExit = new bool[States.Length];
        if (this is LifeCycle cycle)
        {
            hasExit.AsSpan(0, cycle.SojournTimes.Length).Fill(true);
            return hasExit;
        }

        Array.ForEach(Transitions, transition => hasExit[transition.From] = true);
        return hasExit;
    }

    // Kahn's topological sort reaches every state exactly if there is no cycle.
    private bool HasCycle()
    {
        var successors = AllStatePairs.ToLookup(pair => pair.From, pair => pair.To);
        var inDegree = new int[States.Length];
        Array.ForEach(AllStatePairs, pair => inDegree[pair.To]++);
        List<int> sorted = [.. Enumerable.Range(0, States.Length).Where(state => inDegree[state] == 0)];
        for (var i = 0; i < sorted.Count; i++)
        {
            sorted.AddRange([.. successors[sorted[i]].Where(state => --inDegree[state] == 0)]);
        }

        return sorted.Count < States.Length;
    }

    /// <summary>Fixed state probabilities, with no transitions.</summary>
    internal sealed class Static(State[] states, Quantity[] probabilities) : ComponentType(states, probabilities)
    {
        public Quantity[] Probabilities => InitialDistribution!;

        public override Transition[] Transitions => [];
    }

    /// <summary>
    /// States that follow in the listed order, and then repeat. If there is one sojourn time fewer than there are
    /// states, the last state is absorbing.
    /// </summary>
    internal sealed class LifeCycle(State[] states, Distribution[] sojournTimes, Quantity[]? initialDistribution)
        : ComponentType(states, initialDistribution)
    {
        public Distribution[] SojournTimes { get; } = sojournTimes;

        public bool IsRepaired => SojournTimes.Length == States.Length;

        public override Transition[] Transitions => field ??=
            [.. SojournTimes.Select((time, state) => new Transition(state, (state + 1) % States.Length, time, null))];
    }

    /// <summary>A semi-Markov process. The transitions out of one state all have a probability, or none has.</summary>
    internal sealed class SemiMarkov(State[] states, Transition[] transitions, Quantity[]? initialDistribution)
        : ComponentType(states, initialDistribution)
    {
        public override Transition[] Transitions { get; } = transitions;
    }
}
