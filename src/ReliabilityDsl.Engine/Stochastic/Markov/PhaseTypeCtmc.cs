namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// The CTMC of a component whose times are exponential or Erlang. The states of the CTMC are called phases. A phase is
/// a state of the component, together with the transition that was chosen and the Erlang stage that is reached.
/// </summary>
internal sealed class PhaseTypeCtmc
{
    // A time with more stages is left to the Markov renewal equations. The limit was chosen by experience.
    private const int MaxErlangStages = 12;
    private const int MaxTransitions = 20_000_000;
    private const int None = -1;

    private readonly EmbeddedDtmc dtmc;
    private readonly bool tracksPreviousState;
    private readonly Dictionary<Phase, int> phaseIndices = [];
    private readonly List<Phase> phases = [];

    /// <param name="type">A component type for which <see cref="CanRepresent"/> is true.</param>
    /// <param name="tracksPreviousState">Whether a phase also records how its state was entered.</param>
    public PhaseTypeCtmc(ComponentType type, bool tracksPreviousState)
    {
        dtmc = EmbeddedDtmc.ForComponentType(type);
        this.tracksPreviousState = tracksPreviousState;
        var initial = new List<(int Phase, double Probability)>();
        foreach (var (state, probability) in type.InitialProbabilities().Index())
        {
            if (probability > 0)
            {
                EnterState(state, None, probability, (phase, weight) => initial.Add((phase, weight)));
            }
        }

        for (var phase = 0; phase < phases.Count; phase++)
        {
            AddTransitionsFrom(phase);
        }

        InitialProbabilities = new double[phases.Count];
        initial.ForEach(entry => InitialProbabilities[entry.Phase] = entry.Probability);
    }

    /// <summary>The probability of each phase at time 0.</summary>
    public double[] InitialProbabilities { get; }

    /// <summary>The transitions between the phases with their rates, grouped by the phase that they leave.</summary>
    public List<WeightedTransition> Rates { get; } = [];

    /// <summary>Whether all competing times are exponential, and all others are Erlang with few stages.</summary>
    public static bool CanRepresent(ComponentType type) => EmbeddedDtmc.ForComponentType(type).Sojourns.All(sojourn =>
    {
        var maxStages = sojourn.HasCompetingTransitions ? 1 : MaxErlangStages;
        return sojourn.Transitions.All(transition => StageCount(transition) is var n and > 0 && n <= maxStages);
    });

    /// <summary>Returns the state of the component in this phase.</summary>
    public int StateOf(int phase) => phases[phase].State;

    public (TransientSolution[] Solutions, double RelativeError) Solve(double[] times, ResourceBudget budget)
    {
        var solver = new CtmcTransientSolver(RateMatrix.From(phases.Count, Rates), budget);
        var (distributions, error) = solver.Solve(InitialProbabilities, times);
        return (Array.ConvertAll(distributions, SumOverPhases), error);
    }

    private static int StageCount(Transition transition) => transition.Time.Numeric.ErlangStages;

    private static double StageRate(Transition transition) => StageCount(transition) / transition.Time.Mean;

    // Returns the range of the sojourn's transitions that can end this phase: the chosen one, or all that compete.
    private (int First, int End) EnabledTransitions(Phase phase) => phase.Chosen == None
        ? (0, dtmc.Sojourns[phase.State].Transitions.Length)
        : (phase.Chosen, phase.Chosen + 1);

    private TransientSolution SumOverPhases(double[] distribution)
    {
        var solution = new TransientSolution(dtmc);
        for (var index = 0; index < distribution.Length; index++)
        {
            var phase = phases[index];
            var p = distribution[index];
            var sojourn = dtmc.Sojourns[phase.State];
            solution.AddProbability(phase.State, phase.EnteredBy, p);
            var (first, end) = EnabledTransitions(phase);
            for (var i = first; i < end; i++)
            {
                var transition = dtmc.FirstTransition[phase.State] + i;
                var isLastStage = phase.Stage + 1 == StageCount(sojourn.Transitions[i]);
                solution.WillLeaveBy[transition] += phase.Chosen == None ? p * sojourn.Probability[i] : p;
                solution.Frequency[transition] += isLastStage ? p * StageRate(sojourn.Transitions[i]) : 0;
            }
        }

        return solution;
    }

    private void AddTransitionsFrom(int index)
    {
        void AddRate(int to, double rate) => Rates.Add(new WeightedTransition(index, to, rate));
        var phase = phases[index];
        var (first, end) = EnabledTransitions(phase);
        for (var i = first; i < end; i++)
        {
            var transition = dtmc.Sojourns[phase.State].Transitions[i];
            if (phase.Stage + 1 < StageCount(transition))
            {
                AddRate(GetOrAddPhase(phase with { Stage = phase.Stage + 1 }), StageRate(transition));
            }
            else
            {
                var enteredBy = tracksPreviousState ? dtmc.FirstTransition[phase.State] + i : None;
                EnterState(transition.To, enteredBy, StageRate(transition), AddRate);
            }
        }

        if (Rates.Count > MaxTransitions)
        {
            throw new LimitException(
                $"the Markov chain of a process exceeds the limit of {MaxTransitions} transitions");
        }
    }

    // Splits a probability or a rate among the phases in which a sojourn in this state can begin.
    private void EnterState(int state, int enteredBy, double weight, Action<int, double> add)
    {
        var sojourn = dtmc.Sojourns[state];
        if (sojourn.HasCompetingTransitions || sojourn.IsAbsorbing)
        {
            add(GetOrAddPhase(new Phase(state, None, 0, enteredBy)), weight);
            return;
        }

        for (var chosen = 0; chosen < sojourn.Transitions.Length; chosen++)
        {
            if (sojourn.Probability[chosen] > 0)
            {
                add(GetOrAddPhase(new Phase(state, chosen, 0, enteredBy)), weight * sojourn.Probability[chosen]);
            }
        }
    }

    private int GetOrAddPhase(Phase phase)
    {
        if (phaseIndices.TryAdd(phase, phases.Count))
        {
            phases.Add(phase);
        }

        return phaseIndices[phase];
    }

    /// <summary>A state of the CTMC.</summary>
    /// <param name="State">The state of the component.</param>
    /// <param name="Chosen">The index in the sojourn of the transition that was chosen on entry, if one was.</param>
    /// <param name="Stage">The number of completed Erlang stages.</param>
    /// <param name="EnteredBy">The index in the DTMC of the transition into the state, if that is tracked.</param>
    private sealed record Phase(int State, int Chosen, int Stage, int EnteredBy);
}
