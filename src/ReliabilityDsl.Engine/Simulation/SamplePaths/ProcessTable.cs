namespace ReliabilityDsl.Engine.Simulation.SamplePaths;

/// <summary>
/// The semi-Markov processes of all components, with their states and transitions in flat arrays. Components of the
/// same type share their entries. The table is immutable, so all threads share it.
/// </summary>
internal sealed class ProcessTable
{
    private static readonly ComponentType Idle = new ComponentType.LifeCycle([new State("idle", 0, [])], [], null);

    /// <param name="components">All components of the system.</param>
    /// <param name="isSimulated">Selects components by index. The others stay in state 0, and cost nothing.</param>
    public ProcessTable(Component[] components, Predicate<int> isSimulated)
    {
        var builder = new ProcessTableBuilder();
        Processes = [.. components.Select((component, i) => builder.GetOrAdd(isSimulated(i) ? component.Type : Idle))];
        (States, Transitions) = builder.Build();
    }

    /// <summary>The process of each component.</summary>
    public SimulatedProcess[] Processes { get; }

    public OutgoingTransitions[] States { get; }

    public SimulatedTransition[] Transitions { get; }

    public int ComponentCount => Processes.Length;

    /// <summary>The number of transitions of all components per unit of time, in the steady state.</summary>
    public double EventRate => Processes.Sum(process => process.EventRate);

    public ArraySegment<SimulatedTransition> TransitionsOf(SimulatedProcess process) =>
        new(Transitions, process.FirstTransition, process.TransitionCount);

    public OutgoingTransitions OutgoingOf(SimulatedProcess process, int state) => States[process.FirstState + state];

    /// <summary>Samples a sojourn time, and the transition that ends the sojourn.</summary>
    /// <param name="stateIndex">The index of the state in <see cref="States"/>.</param>
    /// <param name="random">The random numbers.</param>
    /// <param name="transition">The index of the transition.</param>
    public double SampleSojourn(int stateIndex, ref RandomStream random, out int transition)
    {
        var (first, cumulative, competingRisks) = States[stateIndex];
        if (competingRisks is null)
        {
            transition = cumulative.Length == 1 ? first : first + random.Choose(cumulative);
            return Transitions[transition].Clock.Sample(ref random);
        }

        transition = first;
        var earliest = double.PositiveInfinity;
        for (var candidate = first; candidate < first + cumulative.Length; candidate++)
        {
            var time = Transitions[candidate].Clock.Sample(ref random);
            if (time < earliest)
            {
                transition = candidate;
                earliest = time;
            }
        }

        return earliest;
    }

    /// <summary>Returns −ln P(the sojourn in the state lasts beyond this age).</summary>
    public double CumulativeHazard(OutgoingTransitions state, double age)
    {
        double OfClock(int transition) => Transitions[transition].Clock.CumulativeHazard(age);
        return state.IsMixture
            ? -Math.Log(state.Indices.Sum(index => Transitions[index].Probability * Math.Exp(-OfClock(index))))
            : state.Indices.Sum(OfClock);
    }

    /// <summary>Returns the cause-specific hazard rate of a transition, at this age of the sojourn.</summary>
    public double HazardRate(OutgoingTransitions state, int transitionIndex, double age)
    {
        ref readonly var transition = ref Transitions[transitionIndex];
        if (transition.ConstantRate > 0)
        {
            return transition.ConstantRate;
        }

        var clock = transition.Clock;
        return state.IsMixture
            ? transition.Probability * clock.HazardRate(age)
                * Math.Exp(CumulativeHazard(state, age) - clock.CumulativeHazard(age))
            : clock.HazardRate(age);
    }

    /// <summary>Returns the probability that a transition ends the sojourn, if its clock expires at this age.</summary>
    public double ProbabilityGivenExpiry(OutgoingTransitions state, int transition, double age) =>
        state.CompetingRisks is null
            ? Transitions[transition].Probability
            : Math.Exp(-state.Indices.Sum(i => i == transition ? 0 : Transitions[i].Clock.CumulativeHazard(age)));

    /// <summary>
    /// Returns roughly the highest hazard rate that a sample path can have at this time. It is far above 1 / mean for a
    /// narrow distribution, and also at early times for a decreasing hazard rate.
    /// </summary>
    public double MaxHazardRate(SimulatedProcess process, double time)
    {
        var max = process.MaxTransitionRate;
        var initial = process.Type.InitialProbabilities();
        foreach (var transition in TransitionsOf(process))
        {
            if (transition is { Probability: > 0, Clock: { IsFixed: false, IsExponential: false } clock })
            {
                var typicalAge = clock.Distribution.TypicalTime;
                var earlyRate = time > 0 && time < typicalAge ? clock.HazardRate(time) : 0;
                max = Math.Max(max, transition.Probability * Math.Max(clock.HazardRate(typicalAge), earlyRate));
                if (time == 0 && initial[transition.From] > 0 && HasSingularSumWithSuccessor(transition))
                {
                    return double.PositiveInfinity;
                }
            }
        }

        return max;
    }

    /// <summary>Returns the rank of the lowest value that the component can reach from this state.</summary>
    public int LowestReachableRank(int component, int state)
    {
        var process = Processes[component];
        var reached = new HashSet<int> { state };
        var pending = new Stack<int>([state]);
        while (pending.TryPop(out var from))
        {
            foreach (var index in OutgoingOf(process, from).Indices)
            {
                if (Transitions[index].Probability > 0 && reached.Add(Transitions[index].To))
                {
                    pending.Push(Transitions[index].To);
                }
            }
        }

        return reached.Min(each => process.Type.Rank[each]);
    }

    // The sum of two times has an infinite density at 0 if their exponents add up to less than 1. No path shows this.
    private bool HasSingularSumWithSuccessor(SimulatedTransition transition)
    {
        var exponent = transition.Clock.Distribution.InitialHazardExponent;
        return States[transition.TargetIndex].Indices
            .Any(next => exponent + Transitions[next].Clock.Distribution.InitialHazardExponent < 1);
    }
}
