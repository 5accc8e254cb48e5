using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Simulation.Paths;

/// <summary>The states and exits of all components in flat arrays. Components of one kind share theirs. Immutable.</summary>
internal sealed class Chains
{
    private static readonly ComponentKind Idle = new ComponentKind.LifeCycle([new State("idle", 0, [])], [], null);

    private readonly Dictionary<Clock[], Race> races = new(EqualityComparer<Clock[]>.Create(
        (a, b) => a.SequenceEqual(b), clocks => clocks.Aggregate(0, HashCode.Combine)));

    /// <param name="components">All of the system's.</param>
    /// <param name="matters">A component that does not matter rests in its first state, and costs nothing.</param>
    public Chains(Component[] components, Predicate<int> matters)
    {
        var (exits, stages, known) = (new List<Exit>(), new List<Stage>(), new Dictionary<ComponentKind, Chain>());
        Of = new Chain[components.Length];
        foreach (var (index, component) in components.Index())
        {
            var kind = matters(index) ? component.Kind : Idle;
            if (!known.TryGetValue(kind, out var chain))
            {
                var (firstStage, firstExit) = (stages.Count, exits.Count);
                Append(kind, exits, stages);
                known[kind] = chain = new Chain(kind, firstStage, firstExit, [.. stages[firstStage..]], [.. exits[firstExit..]]);
            }

            Of[index] = chain;
        }

        (Exits, Stages) = ([.. exits], [.. stages]);
        foreach (ref var exit in Exits.AsSpan())
        {
            exit.Then = Stages[exit.Stage].Count == 1 ? Stages[exit.Stage].First : -1;
        }
    }

    /// <summary>By component.</summary>
    public Chain[] Of { get; }

    public Exit[] Exits { get; }

    public Stage[] Stages { get; }

    /// <summary>Jumps per unit of time, in the long run.</summary>
    public double EventRate => Of.Sum(chain => chain.EventRate);

    public ArraySegment<Exit> ExitsOf(Chain chain) => new(Exits, chain.FirstExit, chain.ExitCount);

    /// <summary>Begins a stay: draws its length, and the exit by which it will end.</summary>
    public double Enter(int stage, ref RandomStream random, out int exit)
    {
        var (first, sums, race) = Stages[stage];
        if (race is null)
        {
            exit = sums.Length == 1 ? first : first + random.Choose(sums);
            return Exits[exit].Clock.Draw(ref random);
        }

        (exit, var stay) = (first, double.PositiveInfinity);
        for (var rival = first; rival < first + sums.Length; rival++)
        {
            var time = Exits[rival].Clock.Draw(ref random);
            (exit, stay) = time < stay ? (rival, time) : (exit, stay);
        }

        return stay;
    }

    /// <summary>−ln P(a stay lasts beyond this age).</summary>
    public double CumulativeHazard(Stage stage, double age) => stage.Race is not null || stage.Count == 1
        ? stage.Exits.Sum(exit => Exits[exit].Clock.CumulativeHazard(age))
        : -Math.Log(stage.Exits.Sum(exit => Exits[exit].Chance * Math.Exp(-Exits[exit].Clock.CumulativeHazard(age))));

    /// <summary>The rate at which a stay of this age ends by this exit.</summary>
    public double Hazard(Stage stage, int exit, double age)
    {
        ref readonly var way = ref Exits[exit];
        return way.Rate > 0 ? way.Rate
            : stage.Race is not null || stage.Count == 1 ? way.Clock.Hazard(age)
            : way.Chance * way.Clock.Hazard(age) * Math.Exp(CumulativeHazard(stage, age) - way.Clock.CumulativeHazard(age));
    }

    /// <summary>The chance that a stay ends by this exit, if the exit's own clock is set to ring at this age.</summary>
    public double ChanceOfWinning(Stage stage, int exit, double age) => stage.Race is null
        ? Exits[exit].Chance
        : Math.Exp(-stage.Exits.Sum(rival => rival == exit ? 0 : Exits[rival].Clock.CumulativeHazard(age)));

    /// <summary>
    /// About the highest hazard with which a path jumps at this time. It is far above 1 / mean where a law is narrow, and early on where
    /// its hazard falls.
    /// </summary>
    public double HighestHazard(Chain chain, double time)
    {
        var (highest, start) = (chain.FastestRate, chain.Kind.StartProbabilities());
        foreach (var exit in ExitsOf(chain).Where(exit => exit.Chance > 0 && exit.Clock.Family is not (Family.Fixed or Family.Exponential)))
        {
            var (clock, age) = (exit.Clock, exit.Clock.UsualAge);
            highest = Math.Max(highest, exit.Chance * Math.Max(clock.Hazard(age), time > 0 && time < age ? clock.Hazard(time) : 0));

            // The sum of two such stays has an infinite density at 0, which no path shows.
            if (time == 0 && start[exit.From] > 0 && Stages[exit.Stage].Exits.Any(next => clock.Onset + Exits[next].Clock.Onset < 1))
            {
                return double.PositiveInfinity;
            }
        }

        return highest;
    }

    /// <summary>The rank of the lowest value that the component can come to from this state.</summary>
    public int LowestRankAhead(int component, int state)
    {
        var (chain, seen, waiting) = (Of[component], new HashSet<int> { state }, new Stack<int>([state]));
        while (waiting.TryPop(out var from))
        {
            foreach (var exit in Stages[chain.FirstStage + from].Exits.Where(exit => Exits[exit].Chance > 0 && seen.Add(Exits[exit].To)))
            {
                waiting.Push(Exits[exit].To);
            }
        }

        return seen.Min(reached => chain.Kind.Rank[reached]);
    }

    private void Append(ComponentKind kind, List<Exit> exits, List<Stage> stages)
    {
        var (firstStage, byState) = (stages.Count, new List<Transition>?[kind.States.Length]);
        foreach (var transition in kind.Transitions)
        {
            (byState[transition.From] ??= []).Add(transition);
        }

        var jumps = new Dictionary<(int, int), int>();
        Array.ForEach(kind.Jumps, jump => jumps.Add(jump, jumps.Count));
        foreach (var (state, transitions) in byState.Index())
        {
            Race? race = null;
            var ways = transitions is null ? [new Exit { Clock = Clock.Never, To = state, Chance = 1 }] : Ways(transitions, out race);
            stages.Add(new Stage(exits.Count, Running.Sums(Array.ConvertAll(ways, way => way.Chance)), race));
            foreach (var way in ways)
            {
                exits.Add(way with { From = state, Stage = firstStage + way.To, Jump = jumps.GetValueOrDefault((state, way.To), -1) });
            }
        }
    }

    private Exit[] Ways(List<Transition> transitions, out Race? race)
    {
        Clock[] clocks = [.. transitions.ConvertAll(transition => Clock.Of(transition.Time.Law))];
        var racing = clocks.Length > 1 && transitions[0].Probability is null;
        race = null;
        if (racing && Array.Exists(clocks, clock => clock.Family != Family.Exponential) && !races.TryGetValue(clocks, out race))
        {
            races[clocks] = race = new Race(clocks, transitions.Min(transition => transition.Time.Mean));
        }

        // A race of exponentials lasts an exponential time, whichever wins.
        var memoryless = racing && race is null ? 1 / clocks.Sum(clock => 1 / clock.A) : 0;
        var ways = new Exit[clocks.Length];
        foreach (var (i, transition) in transitions.Index())
        {
            var chance = race?.Chance[i] ?? (racing ? memoryless / clocks[i].A : transition.Probability?.Value.ToDouble() ?? 1);
            ways[i] = new Exit
            {
                Clock = memoryless > 0 ? new Clock(Family.Exponential, memoryless) : clocks[i],
                To = transition.To,
                Chance = chance,
                Time = race?.Time(i) ?? chance * (racing ? memoryless : transition.Time.Mean),
                Rate = clocks[i].Family == Family.Exponential && (racing || clocks.Length == 1) ? 1 / clocks[i].A : 0,
            };
        }

        return ways;
    }
}
