using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.Transient;

/// <summary>
/// Estimates the frequency of a transition at a time from the sample path of its component. The estimate is the hazard
/// rate at the age of the current sojourn. <see cref="SingularHazardEstimator"/> handles unbounded hazard rates.
/// </summary>
/// <remarks>
/// A fixed time has no hazard rate. Its transition repeats the entries into its state, delayed by the fixed time. These
/// entries are traced back to transitions that have a hazard rate.
/// </remarks>
internal sealed class TransitionFrequencyEstimator
{
    private const int MaxTracedTransitions = 1_000_000;

    // A source with a smaller weight is below the precision of a double, so it is dropped.
    private const double MinWeight = 1e-18;

    // Traced times are equal if they agree in this many parts of the whole time. Compare Clock.SameInstantRatio.
    private const double TimeResolution = 1e13;

    private readonly ProcessTable table;
    private readonly SimulationState state;
    private readonly SamplePath[] paths;
    private readonly SingularHazardEstimator?[] singularEstimators;
    private readonly ILookup<int, int> transitionsByTarget;
    private readonly Dictionary<(int StateIndex, int StatePair, double Time), Source[]> sourceCache = [];

    /// <param name="table">The processes of the components.</param>
    /// <param name="state">The state of the replication.</param>
    /// <param name="horizon">The last time at which a frequency is needed.</param>
    public TransitionFrequencyEstimator(ProcessTable table, SimulationState state, double horizon)
    {
        this.table = table;
        this.state = state;
        transitionsByTarget = Enumerable.Range(0, table.Transitions.Length)
            .Where(index => !table.Transitions[index].IsPlaceholder)
            .ToLookup(index => table.Transitions[index].TargetIndex);
        singularEstimators = Array.ConvertAll(table.Processes, process =>
            SingularHazardEstimator.IsNeeded(process, table)
                ? new SingularHazardEstimator(process, table, horizon)
                : null);
        paths = [.. table.Processes.Zip(singularEstimators, (process, singular) => new SamplePath(
            keepsHistory: singular is not null || Array.Exists(process.Type.Transitions, each => each.Time.IsFixed)))];
    }

    /// <summary>The work so far, without the work of simulating the paths.</summary>
    public long Steps { get; private set; }

    /// <summary>Call this after the component has started in a new replication.</summary>
    public void OnStarted(int component)
    {
        paths[component].Start(state.StateOf(component));
        Steps += singularEstimators[component]?.SampleContinuations(ref state.Random) ?? 0;
    }

    /// <summary>Call this just before the component takes its next transition.</summary>
    public void OnTransition(int component, double time) =>
        paths[component].AddTransition(table.Transitions[state.NextTransitionOf(component)], time);

    /// <param name="component">A component whose path has been simulated up to the time.</param>
    /// <param name="statePair">An index in <see cref="ComponentType.StatePairs"/>.</param>
    /// <param name="time">The time.</param>
    public double EstimateFrequency(int component, int statePair, double time)
    {
        var process = table.Processes[component];
        var path = paths[component];
        var stateIndex = process.FirstState + process.Type.StatePairs[statePair].From;
        if (!sourceCache.TryGetValue((stateIndex, statePair, time), out var sources))
        {
            sourceCache[(stateIndex, statePair, time)] = sources = TraceSources(process, stateIndex, statePair, time);
        }

        var sum = 0.0;
        foreach (var (index, sourceTime, weight) in sources)
        {
            if (singularEstimators[component] is { } singular && table.Transitions[index].Clock.HasSingularHazard)
            {
                sum += weight * singular.EstimateFrequency(index, sourceTime, path, ref state.Random);
            }
            else if (path.SojournAt(sourceTime) is var (from, age, _) && from == table.Transitions[index].From)
            {
                sum += weight * table.HazardRate(table.OutgoingOf(process, from), index, age);
            }
        }

        return sum;
    }

    // The latest time is traced first. So histories that meet at the same transition and time are merged, and their
    // number grows slowly.
    private Source[] TraceSources(SimulatedProcess process, int stateIndex, int statePair, double time)
    {
        var weights = new Dictionary<(int Transition, long Time), double>();
        var latestFirst = new PriorityQueue<(int Transition, long Time), double>();
        void Enqueue(int transition, double earlierTime, double weight)
        {
            var key = (transition, time > 0 ? (long)Math.Round(earlierTime / time * TimeResolution) : 0);
            if (weights.TryAdd(key, 0))
            {
                latestFirst.Enqueue(key, -earlierTime);
            }

            weights[key] += weight;
        }

        foreach (var index in table.States[stateIndex].Indices.Where(i => table.Transitions[i].StatePair == statePair))
        {
            Enqueue(index, time, 1);
        }

        var sources = new List<Source>();
        for (var traced = 0; latestFirst.TryDequeue(out var key, out var negatedTime); traced++)
        {
            weights.Remove(key, out var weight);
            var transition = table.Transitions[key.Transition];
            var endTime = -negatedTime;
            var entryWeight = weight * transition.Probability;
            if (!transition.Clock.IsFixed)
            {
                sources.Add(new Source(key.Transition, endTime, weight));
            }
            else if (transition.Clock.Mean <= endTime * Clock.SameInstantRatio && entryWeight > MinWeight)
            {
                if (traced >= MaxTracedTransitions)
                {
                    throw SamplePath.TooManyTransitions(MaxTracedTransitions);
                }

                foreach (var entry in transitionsByTarget[process.FirstState + transition.From])
                {
                    Enqueue(entry, Math.Max(endTime - transition.Clock.Mean, 0), entryWeight);
                }
            }
        }

        return [.. sources];
    }

    /// <summary>A transition with a hazard rate, whose frequency at a time contributes with this weight.</summary>
    private readonly record struct Source(int Transition, double Time, double Weight);
}
