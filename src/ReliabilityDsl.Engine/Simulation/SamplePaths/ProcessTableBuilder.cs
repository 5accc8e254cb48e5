using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Simulation.SamplePaths;

/// <summary>Collects the states and transitions of component types for a <see cref="ProcessTable"/>.</summary>
internal sealed class ProcessTableBuilder
{
    private readonly List<SimulatedTransition> transitions = [];
    private readonly List<OutgoingTransitions> states = [];
    private readonly Dictionary<ComponentType, SimulatedProcess> processes = [];
    private readonly Dictionary<Clock[], CompetingRisksTable> competingRisks = new(EqualityComparer<Clock[]>.Create(
        (a, b) => a.SequenceEqual(b), clocks => clocks.Aggregate(0, HashCode.Combine)));

    public SimulatedProcess GetOrAdd(ComponentType type)
    {
        if (!processes.TryGetValue(type, out var process))
        {
            var firstState = states.Count;
            var firstTransition = transitions.Count;
            AddStates(type);
            processes[type] = process = new SimulatedProcess(
                type, firstState, firstTransition, [.. states[firstState..]], [.. transitions[firstTransition..]]);
        }

        return process;
    }

    public (OutgoingTransitions[] States, SimulatedTransition[] Transitions) Build()
    {
        var linked = transitions.ToArray();
        foreach (ref var transition in linked.AsSpan())
        {
            var target = states[transition.TargetIndex];
            transition.OnlySuccessor = target.Count == 1 ? target.First : -1;
        }

        return ([.. states], linked);
    }

    /// <summary>Converts a single transition, or branches that are chosen by their probabilities.</summary>
    private static SimulatedTransition[] ConvertBranches(List<Transition> outgoing, Clock[] clocks) =>
    [
        .. outgoing.Zip(clocks, (transition, clock) =>
        {
            var probability = transition.Probability?.Value.ToDouble() ?? 1;
            return new SimulatedTransition
            {
                Clock = clock,
                To = transition.To,
                Probability = probability,
                PartialMean = probability * transition.Time.Mean,
                ConstantRate = clocks.Length == 1 ? ConstantRateOf(clock) : 0,
            };
        }),
    ];

    // The minimum of exponential times is exponential, and it is independent of which clock expires first.
    private static SimulatedTransition[] ConvertCompetingExponentials(List<Transition> outgoing, Clock[] clocks)
    {
        var mean = 1 / clocks.Sum(clock => 1 / clock.Mean);
        var minimum = new Clock(new ExponentialDistribution(mean));
        return [.. outgoing.Zip(clocks, (transition, clock) => new SimulatedTransition
        {
            Clock = mean > 0 ? minimum : clock,
            To = transition.To,
            Probability = mean / clock.Mean,
            PartialMean = mean / clock.Mean * mean,
            ConstantRate = ConstantRateOf(clock),
        })];
    }

    private static SimulatedTransition[] ConvertCompetingRisks(
        List<Transition> outgoing, Clock[] clocks, CompetingRisksTable table) =>
    [
        .. outgoing.Select((transition, i) => new SimulatedTransition
        {
            Clock = clocks[i],
            To = transition.To,
            Probability = table.Probabilities[i],
            PartialMean = table.PartialMeanOf(i),
            ConstantRate = ConstantRateOf(clocks[i]),
        }),
    ];

    private static double ConstantRateOf(Clock clock) => clock.IsExponential ? 1 / clock.Mean : 0;

    private void AddStates(ComponentType type)
    {
        var byState = new List<Transition>?[type.States.Length];
        foreach (var transition in type.Transitions)
        {
            (byState[transition.From] ??= []).Add(transition);
        }

        var pairIndices = new Dictionary<(int, int), int>();
        Array.ForEach(type.StatePairs, pair => pairIndices.Add(pair, pairIndices.Count));
        var firstState = states.Count;
        foreach (var (state, outgoing) in byState.Index())
        {
            var converted = Convert(state, outgoing, out var table);
            var cumulative = CumulativeSums.Compute(Array.ConvertAll(converted, transition => transition.Probability));
            states.Add(new OutgoingTransitions(transitions.Count, cumulative, table));
            foreach (var transition in converted)
            {
                transitions.Add(transition with
                {
                    From = state,
                    FromRank = type.Rank[state],
                    ToRank = type.Rank[transition.To],
                    Position = type is ComponentType.SemiMarkov
                        ? new(state, transition.To, Previous: -1)
                        : ComponentPosition.InCycle(state, byState.Length),
                    TargetIndex = firstState + transition.To,
                    StatePair = pairIndices.GetValueOrDefault((state, transition.To), -1),
                });
            }
        }
    }

    private SimulatedTransition[] Convert(int state, List<Transition>? outgoing, out CompetingRisksTable? table)
    {
        table = null;
        if (outgoing is null)
        {
            return [new SimulatedTransition { Clock = Clock.Never, To = state, Probability = 1 }];
        }

        Clock[] clocks = [.. outgoing.ConvertAll(transition => new Clock(transition.Time.Numeric))];
        if (clocks.Length == 1 || outgoing[0].Probability is not null)
        {
            return ConvertBranches(outgoing, clocks);
        }

        if (Array.TrueForAll(clocks, clock => clock.IsExponential))
        {
            return ConvertCompetingExponentials(outgoing, clocks);
        }

        if (!competingRisks.TryGetValue(clocks, out table))
        {
            competingRisks[clocks] = table = new CompetingRisksTable(clocks, outgoing.Min(each => each.Time.Mean));
        }

        return ConvertCompetingRisks(outgoing, clocks, table);
    }
}
