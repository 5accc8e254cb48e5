using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Simulation.SamplePaths;

/// <summary>
/// The process of one component type in a <see cref="ProcessTable"/>. It samples the start of a path, at time 0 or in
/// the steady state, and gives the time scales of the steady state.
/// </summary>
internal sealed class SimulatedProcess
{
    private readonly double[] cumulativeInitial;

    // By transition: the probability that it ends the sojourn that covers a random instant.
    private readonly double[] cumulativeStationary;
    private readonly List<(double Probability, double Length)> coveringSojourns = [];

    // By state: the states from which it is entered, with cumulative weights.
    private readonly (int[] States, double[] CumulativeWeights)[] predecessors = [];

    public SimulatedProcess(
        ComponentType type,
        int firstState,
        int firstTransition,
        OutgoingTransitions[] states,
        SimulatedTransition[] transitions)
    {
        Type = type;
        FirstState = firstState;
        FirstTransition = firstTransition;
        TransitionCount = transitions.Length;
        var initial = type.InitialProbabilities();
        cumulativeInitial = CumulativeSums.Compute(initial);

        var solution = SolveSteadyState(type, initial, transitions);
        var entries = EntryFrequencies = solution.EntryFrequencies;
        cumulativeStationary =
            CumulativeSums.Compute(Array.ConvertAll(transitions, each => entries[each.From] * each.TimeWeight));
        TimeFractions = new double[states.Length];
        CoveringSojournTimes = new double[states.Length];

        // With several closed classes, a path never forgets which of them it has entered.
        var isErgodic = solution.ClosedClassCount <= 1;
        CorrelationTime = isErgodic ? 0 : double.PositiveInfinity;
        foreach (var transition in transitions)
        {
            var competingRisks = states[transition.From].CompetingRisks;
            var length = isErgodic
                ? competingRisks?.LengthBiasedMean ?? transition.Clock.Distribution.LengthBiasedMean
                : double.PositiveInfinity;
            AddTransition(transition, length, isTabulated: competingRisks is not null);
        }

        if (!IsCyclic)
        {
            predecessors = FindPredecessors(transitions, solution.TransientVisits);
        }
    }

    public ComponentType Type { get; }

    /// <summary>The index of its state 0 in <see cref="ProcessTable.States"/>.</summary>
    public int FirstState { get; }

    /// <summary>The index of its first transition in <see cref="ProcessTable.Transitions"/>.</summary>
    public int FirstTransition { get; }

    public int TransitionCount { get; }

    /// <summary>Whether the next and previous states follow the declared order, rather than the sample path.</summary>
    public bool IsCyclic => Type is not ComponentType.SemiMarkov;

    /// <inheritdoc cref="StationarySolution.EntryFrequencies"/>
    public double[] EntryFrequencies { get; }

    /// <summary>The steady-state probability of each state.</summary>
    public double[] TimeFractions { get; }

    /// <summary>For each state, the typical length of a sojourn that covers a random instant.</summary>
    public double[] CoveringSojournTimes { get; }

    /// <summary>The number of transitions per unit of time, in the steady state.</summary>
    public double EventRate { get; private set; }

    /// <summary>Roughly the highest rate of any of its transitions.</summary>
    public double MaxTransitionRate { get; private set; }

    /// <summary>Roughly the time after which its state is independent of its past. It may be infinite.</summary>
    public double CorrelationTime { get; private set; }

    /// <summary>Whether its start in the steady state uses an approximate <see cref="CompetingRisksTable"/>.</summary>
    public bool HasApproximateStart { get; private set; }

    /// <summary>
    /// Returns the smallest steady-state probability of a sojourn that lasts at least this long. Probabilities above
    /// one half are ignored. The result is 1 if there is no such sojourn.
    /// </summary>
    public double MinProbabilityOfLongSojourn(double minLength) => coveringSojourns
        .Where(sojourn => sojourn.Length >= minLength && sojourn.Probability <= 0.5)
        .Aggregate(1.0, (min, sojourn) => Math.Min(min, sojourn.Probability));

    public int SampleInitialState(ref RandomStream random) =>
        Type.InitialDistribution is null ? 0 : random.Choose(cumulativeInitial);

    /// <summary>Samples the transition that ends the sojourn that covers a random instant.</summary>
    public int SampleStationaryTransition(ref RandomStream random) =>
        FirstTransition + random.Choose(cumulativeStationary);

    /// <summary>Samples the state before this one. A state that is never entered is its own previous state.</summary>
    public int SamplePreviousState(int state, ref RandomStream random) =>
        IsCyclic || predecessors[state].States.Length == 0
            ? state
            : predecessors[state].States[random.Choose(predecessors[state].CumulativeWeights)];

    private static StationarySolution SolveSteadyState(
        ComponentType type, double[] initial, SimulatedTransition[] transitions)
    {
        switch (type)
        {
            case ComponentType.SemiMarkov:
                return StationaryStartSolver.Solve(initial, transitions);
            case ComponentType.LifeCycle { IsRepaired: true } cycle:
                var frequencies = new double[initial.Length];
                Array.Fill(frequencies, 1 / cycle.SojournTimes.Sum(time => time.Mean));
                return new(frequencies, [], 1);
            case ComponentType.LifeCycle:
                return new([.. new double[initial.Length - 1], 1], [], 1);
            default:
                return new(initial, [], initial.Count(probability => probability > 0));
        }
    }

    /// <summary>Adds a transition to the steady-state properties.</summary>
    private void AddTransition(in SimulatedTransition transition, double coveringTime, bool isTabulated)
    {
        var from = transition.From;
        if (EntryFrequencies[from] * transition.TimeWeight is > 0 and var fraction)
        {
            coveringSojourns.Add((fraction, coveringTime));
            TimeFractions[from] += fraction;
            CoveringSojournTimes[from] = Math.Max(CoveringSojournTimes[from], coveringTime);
        }

        if (transition.IsPlaceholder)
        {
            return;
        }

        if (transition.PartialMean > 0)
        {
            var rate = transition.Probability * transition.Probability / transition.PartialMean;
            MaxTransitionRate = Math.Max(MaxTransitionRate, rate);
        }

        if (EntryFrequencies[from] * transition.Probability is > 0 and var frequency)
        {
            EventRate += frequency;
            CorrelationTime = Math.Max(CorrelationTime, coveringTime);
            HasApproximateStart |= isTabulated;
        }
    }

    // If a state is not entered in the steady state, the entries on the way to the steady state give the weights.
    private (int[], double[])[] FindPredecessors(SimulatedTransition[] transitions, double[] transientVisits)
    {
        double WeightOf(SimulatedTransition transition)
        {
            var isRecurrent = EntryFrequencies[transition.To] > 0 && Type.HasSojourn[transition.To];
            var visits = isRecurrent ? EntryFrequencies : transientVisits;
            return transition.IsPlaceholder ? 0 : transition.Probability * visits[transition.From];
        }

        var incoming = transitions.Where(transition => WeightOf(transition) > 0).ToLookup(transition => transition.To);
        return [.. Enumerable.Range(0, Type.States.Length).Select(state => (
            incoming[state].Select(transition => transition.From).ToArray(),
            CumulativeSums.Compute(incoming[state].Select(WeightOf))))];
    }
}
