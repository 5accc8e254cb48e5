namespace ReliabilityDsl.Engine.Simulation.Paths;

/// <summary>
/// Estimates from a component's path how often a jump happens at a time t: by its hazard, given the age of the stay. A fixed time has no
/// hazard, but its jump echoes the entries into its state that long before, and so on back to jumps that have one. A hazard
/// that is too steep to average is left to <see cref="SingularHazardEstimator"/>.
/// </summary>
internal sealed class TransitionFrequencyEstimator
{
    private const int MostEchoes = 1_000_000;
    private const double Faint = 1e-18;

    private readonly ProcessTable chains;
    private readonly SimulationState walkers;
    private readonly SamplePath[] trails;
    private readonly SingularHazardEstimator?[] young;
    private readonly ILookup<int, int> exitsInto;
    private readonly Dictionary<(int Stage, int Jump, double Time), Echo[]> echoes = [];

    /// <param name="chains">The components.</param>
    /// <param name="walkers">Their paths.</param>
    /// <param name="horizon">The last time that will be asked for.</param>
    public TransitionFrequencyEstimator(ProcessTable chains, SimulationState walkers, double horizon)
    {
        (this.chains, this.walkers) = (chains, walkers);
        exitsInto =
            Enumerable.Range(0, chains.Transitions.Length).Where(exit => chains.Transitions[exit].Jump >= 0).ToLookup(exit => chains.Transitions[exit].Stage);
        young = Array.ConvertAll(chains.Processes, chain => SingularHazardEstimator.Matter(chain, chains) ? new SingularHazardEstimator(chain, chains, horizon) : null);
        trails = [.. chains.Processes.Zip(young, (chain, stays) =>
            new SamplePath(remembers: stays is not null || Array.Exists(chain.Kind.Transitions, way => way.Time.IsFixed)))];
    }

    /// <summary>The steps taken so far beside the paths themselves.</summary>
    public long Work { get; private set; }

    /// <summary>Call when the component has started.</summary>
    public void Start(int component)
    {
        trails[component].Start(walkers.StateOf(component));
        Work += young[component]?.DrawSequels(ref walkers.Random) ?? 0;
    }

    /// <summary>Call just before the component jumps.</summary>
    public void Leave(int component, double time) => trails[component].Leave(chains.Transitions[walkers.ExitOf(component)], time);

    /// <param name="component">Whose path has reached the time.</param>
    /// <param name="jump">In <see cref="ComponentType.StatePairs"/>.</param>
    /// <param name="time">The time.</param>
    public double At(int component, int jump, double time)
    {
        var (chain, trail, sum) = (chains.Processes[component], trails[component], 0.0);
        var stage = chain.FirstStage + chain.Kind.StatePairs[jump].From;
        if (!echoes.TryGetValue((stage, jump, time), out var sources))
        {
            var exits = chains.States[stage].Exits.Where(exit => chains.Transitions[exit].Jump == jump);
            echoes[(stage, jump, time)] = sources = Trace(chain, exits, time);
        }

        foreach (var (exit, then, weight) in sources)
        {
            if (young[component] is { } stays && chains.Transitions[exit].Clock.IsSteep)
            {
                sum += weight * stays.Frequency(exit, then, trail, ref walkers.Random);
            }
            else if (trail.At(then) is var (state, age, _) && state == chains.Transitions[exit].From)
            {
                sum += weight * chains.Hazard(chains.States[chain.FirstStage + state], exit, age);
            }
        }

        return sum;
    }

    // The latest first. Ways back that meet at the same exit and time are merged, so their number grows slowly.
    private Echo[] Trace(SimulatedProcess chain, IEnumerable<int> exits, double time)
    {
        var (found, weights, latest) = (new List<Echo>(), new Dictionary<(int, long), double>(), new PriorityQueue<(int, long), double>());
        void Add(int exit, double then, double weight)
        {
            var key = (exit, time > 0 ? (long)Math.Round(then / time * 1e13) : 0);
            if (weights.TryAdd(key, 0))
            {
                latest.Enqueue(key, -then);
            }

            weights[key] += weight;
        }

        foreach (var exit in exits)
        {
            Add(exit, time, 1);
        }

        for (var steps = 0; latest.TryDequeue(out var key, out var negated); steps++)
        {
            weights.Remove(key, out var weight);
            var (way, then) = (chains.Transitions[key.Item1], -negated);
            if (!way.Clock.IsFixed)
            {
                found.Add(new Echo(key.Item1, then, weight));
            }
            else if (way.Clock.Mean <= then * Clock.SameInstant && weight * way.Chance > Faint)
            {
                foreach (var earlier in steps < MostEchoes ? exitsInto[chain.FirstStage + way.From] : throw SamplePath.TooLong(MostEchoes))
                {
                    Add(earlier, Math.Max(then - way.Clock.Mean, 0), weight * way.Chance);
                }
            }
        }

        return [.. found];
    }

    private readonly record struct Echo(int Exit, double Time, double Weight);
}
