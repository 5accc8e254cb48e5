using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Simulation.Paths;

/// <summary>The states and exits of all components in flat arrays. Components of one kind share theirs. Immutable.</summary>
internal sealed class ProcessTable
{
    private static readonly ComponentType Idle = new ComponentType.LifeCycle([new State("idle", 0, [])], [], null);

    private readonly Dictionary<Clock[], CompetingRisksTable> races = new(EqualityComparer<Clock[]>.Create(
        (a, b) => a.SequenceEqual(b), clocks => clocks.Aggregate(0, HashCode.Combine)));

    /// <param name="components">All of the system's.</param>
    /// <param name="matters">A component that does not matter rests in its first state, and costs nothing.</param>
    public ProcessTable(Component[] components, Predicate<int> matters)
    {
        var (exits, stages, known) = (new List<SimulatedTransition>(), new List<OutgoingTransitions>(), new Dictionary<ComponentType, SimulatedProcess>());
        Processes = new SimulatedProcess[components.Length];
        foreach (var (index, component) in components.Index())
        {
            var kind = matters(index) ? component.Type : Idle;
            if (!known.TryGetValue(kind, out var chain))
            {
                var (firstStage, firstExit) = (stages.Count, exits.Count);
                Append(kind, exits, stages);
                known[kind] = chain = new SimulatedProcess(kind, firstStage, firstExit, [.. stages[firstStage..]], [.. exits[firstExit..]]);
            }

            Processes[index] = chain;
        }

        (Transitions, States) = ([.. exits], [.. stages]);
        foreach (ref var exit in Transitions.AsSpan())
        {
            exit.Then = States[exit.Stage].Count == 1 ? States[exit.Stage].First : -1;
        }
    }

    /// <summary>By component.</summary>
    public SimulatedProcess[] Processes { get; }

    public SimulatedTransition[] Transitions { get; }

    public OutgoingTransitions[] States { get; }

    /// <summary>Jumps per unit of time, in the long run.</summary>
    public double EventRate => Processes.Sum(chain => chain.EventRate);

    public ArraySegment<SimulatedTransition> ExitsOf(SimulatedProcess chain) => new(Transitions, chain.FirstExit, chain.ExitCount);

    /// <summary>Begins a stay: draws its length, and the exit by which it will end.</summary>
    public double Enter(int stage, ref RandomStream random, out int exit)
    {
        var (first, sums, race) = States[stage];
        if (race is null)
        {
            exit = sums.Length == 1 ? first : first + random.Choose(sums);
            return Transitions[exit].Clock.Draw(ref random);
        }

        (exit, var stay) = (first, double.PositiveInfinity);
        for (var rival = first; rival < first + sums.Length; rival++)
        {
            var time = Transitions[rival].Clock.Draw(ref random);
            (exit, stay) = time < stay ? (rival, time) : (exit, stay);
        }

        return stay;
    }

    /// <summary>−ln P(a stay lasts beyond this age).</summary>
    public double CumulativeHazard(OutgoingTransitions stage, double age) => stage.Race is not null || stage.Count == 1
        ? stage.Exits.Sum(exit => Transitions[exit].Clock.CumulativeHazard(age))
        : -Math.Log(stage.Exits.Sum(exit => Transitions[exit].Chance * Math.Exp(-Transitions[exit].Clock.CumulativeHazard(age))));

    /// <summary>The rate at which a stay of this age ends by this exit.</summary>
    public double Hazard(OutgoingTransitions stage, int exit, double age)
    {
        ref readonly var way = ref Transitions[exit];
        return way.Rate > 0 ? way.Rate
            : stage.Race is not null || stage.Count == 1 ? way.Clock.Hazard(age)
            : way.Chance * way.Clock.Hazard(age) * Math.Exp(CumulativeHazard(stage, age) - way.Clock.CumulativeHazard(age));
    }

    /// <summary>The chance that a stay ends by this exit, if the exit's own clock is set to ring at this age.</summary>
    public double ChanceOfWinning(OutgoingTransitions stage, int exit, double age) => stage.Race is null
        ? Transitions[exit].Chance
        : Math.Exp(-stage.Exits.Sum(rival => rival == exit ? 0 : Transitions[rival].Clock.CumulativeHazard(age)));

    /// <summary>
    /// About the highest hazard with which a path jumps at this time. It is far above 1 / mean where a law is narrow, and early on where
    /// its hazard falls.
    /// </summary>
    public double HighestHazard(SimulatedProcess chain, double time)
    {
        var (highest, start) = (chain.FastestRate, chain.Kind.InitialProbabilities());
        foreach (var exit in ExitsOf(chain).Where(exit => exit.Chance > 0 && !exit.Clock.IsFixed && !exit.Clock.IsExponential))
        {
            var (clock, age) = (exit.Clock, exit.Clock.UsualAge);
            highest = Math.Max(highest, exit.Chance * Math.Max(clock.Hazard(age), time > 0 && time < age ? clock.Hazard(time) : 0));

            // The sum of two such stays has an infinite density at 0, which no path shows.
            if (time == 0 && start[exit.From] > 0 && States[exit.Stage].Exits.Any(next => clock.Onset + Transitions[next].Clock.Onset < 1))
            {
                return double.PositiveInfinity;
            }
        }

        return highest;
    }

    /// <summary>The rank of the lowest value that the component can come to from this state.</summary>
    public int LowestRankAhead(int component, int state)
    {
        var (chain, seen, waiting) = (Processes[component], new HashSet<int> { state }, new Stack<int>([state]));
        while (waiting.TryPop(out var from))
        {
            foreach (var exit in States[chain.FirstStage + from].Exits.Where(exit => Transitions[exit].Chance > 0 && seen.Add(Transitions[exit].To)))
            {
                waiting.Push(Transitions[exit].To);
            }
        }

        return seen.Min(reached => chain.Kind.Rank[reached]);
    }

    private void Append(ComponentType kind, List<SimulatedTransition> exits, List<OutgoingTransitions> stages)
    {
        var (firstStage, byState) = (stages.Count, new List<Transition>?[kind.States.Length]);
        foreach (var transition in kind.Transitions)
        {
            (byState[transition.From] ??= []).Add(transition);
        }

        var jumps = new Dictionary<(int, int), int>();
        Array.ForEach(kind.StatePairs, jump => jumps.Add(jump, jumps.Count));
        foreach (var (state, transitions) in byState.Index())
        {
            CompetingRisksTable? race = null;
            var ways = transitions is null ? [new SimulatedTransition { Clock = Clock.Never, To = state, Chance = 1 }] : Ways(transitions, out race);
            stages.Add(new OutgoingTransitions(exits.Count, CumulativeSums.Compute(Array.ConvertAll(ways, way => way.Chance)), race));
            foreach (var way in ways)
            {
                exits.Add(way with { From = state, Stage = firstStage + way.To, Jump = jumps.GetValueOrDefault((state, way.To), -1) });
            }
        }
    }

    private SimulatedTransition[] Ways(List<Transition> transitions, out CompetingRisksTable? race)
    {
        Clock[] clocks = [.. transitions.ConvertAll(transition => new Clock(transition.Time.Numeric))];
        var racing = clocks.Length > 1 && transitions[0].Probability is null;
        race = null;
        if (racing && Array.Exists(clocks, clock => !clock.IsExponential) && !races.TryGetValue(clocks, out race))
        {
            races[clocks] = race = new CompetingRisksTable(clocks, transitions.Min(transition => transition.Time.Mean));
        }

        // A race of exponentials lasts an exponential time, whichever wins.
        var memoryless = racing && race is null ? 1 / clocks.Sum(clock => 1 / clock.Mean) : 0;
        var ways = new SimulatedTransition[clocks.Length];
        foreach (var (i, transition) in transitions.Index())
        {
            var chance = race?.Chance[i] ?? (racing ? memoryless / clocks[i].Mean : transition.Probability?.Value.ToDouble() ?? 1);
            ways[i] = new SimulatedTransition
            {
                Clock = memoryless > 0 ? new Clock(new ExponentialDistribution(memoryless)) : clocks[i],
                To = transition.To,
                Chance = chance,
                Time = race?.Time(i) ?? chance * (racing ? memoryless : transition.Time.Mean),
                Rate = clocks[i].IsExponential && (racing || clocks.Length == 1) ? 1 / clocks[i].Mean : 0,
            };
        }

        return ways;
    }
}
