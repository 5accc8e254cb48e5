using ReliabilityDsl.Engine;
using static ReliabilityDsl.FaultTrees.ScalarTerm;

namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// The stochastic model of a basic event: a component whose unavailability equals the probability of the event at every
/// mission time.
/// </summary>
internal sealed partial class BasicEventModel
{
    private const string Up = "up";
    private const string Down = "down";
    private const string Spared = "spared";

    private BasicEventModel(List<EventState> states, params TestJump[] jumps)
    {
        States = states;
        Jumps = jumps;
        Type = CreateComponentType();
    }

    /// <summary>The model for an event with no probability. It uses 1/2, as the structural measures do.</summary>
    public static BasicEventModel Placeholder => field ??= CreateStatic(Constant(new Rational(1, 2)), new());

    public List<EventState> States { get; }

    public TestJump[] Jumps { get; }

    public ComponentType Type { get; }

    public bool IsStatic => States.TrueForAll(state => state.Exit is null);

    public bool StartsInFirstState => States[1..].TrueForAll(state => state.InitialProbability.IsAlwaysZero);

    /// <summary>Whether the component passes through its states in their order.</summary>
    public bool IsLifeCycle => States[^1].Name == Down && Jumps.Length == 0
        && States.Zip(States.Skip(1)).All(pair => pair.First.Exits is [var exit] && exit.To == pair.Second.Name)
        && (States[^1].Exit?.To ?? States[0].Name) == States[0].Name;

    /// <summary>
    /// Creates the model for the probability offset + factor × F(t), as a mixture. The component follows F with
    /// probability factor, is always failed with probability offset, and otherwise never fails. In this way, each event
    /// of a common-cause group keeps the distribution of the group.
    /// </summary>
    public static BasicEventModel Create(TimeFunction probability, ValueDecisions decisions, TestEvents events)
    {
        var (offset, factor, curve) = probability;
        if (curve is null || decisions.IsZero(factor))
        {
            return CreateStatic(offset, decisions);
        }

        offset.RequireProbability("the probability at time 0", decisions);
        if (decisions.Sign(factor) < 0)
        {
            throw MissionTime.UnsupportedFunction("this probability decreases with the mission time");
        }

        var neverFails = One - offset - factor;
        if (curve is TimeCurve.Identity ? decisions.Compare(offset, One) == 0 : decisions.Sign(neverFails) < 0)
        {
            throw MissionTime.UnsupportedFunction("this probability grows above 1 with the mission time");
        }

        if (curve is TimeCurve.Tested tested)
        {
            return CreateTested(tested, probability, decisions, events);
        }

        if (curve is TimeCurve.Markov markov)
        {
            return CreateMarkov(markov, offset, factor, neverFails, decisions);
        }

        // A probability that grows linearly with time belongs to a uniform lifetime. It stays at 1 once it reaches 1.
        var weibull = curve as TimeCurve.Weibull;
        StateExit failure = weibull is null
            ? new(Down, DistributionFamily.Uniform, ("min", Zero), ("max", (One - offset) / factor))
            : new(Down, DistributionFamily.Weibull, ("shape", weibull.Shape), ("scale", weibull.Scale));
        var startsUp = weibull is null ? One - offset : factor;
        List<EventState> states = [new(Up, 1, startsUp, failure), new(Down, 0, offset, null)];
        return CreateMixture(states, weibull is null ? Zero : neverFails, curve, decisions);
    }

    private static BasicEventModel CreateStatic(ScalarTerm q, ValueDecisions decisions) =>
        new([new(Up, 1, One - q.RequireProbability("a probability", decisions), null), new(Down, 0, q, null)]);

    // The first two states are "up" and "down". This adds the states for the end and for the start of the curve.
    private static BasicEventModel CreateMixture(
        List<EventState> states, ScalarTerm neverFails, TimeCurve curve, ValueDecisions decisions)
    {
        if (curve.Duration is { } duration)
        {
            states[0] = states[0] with { SecondExit = new(Spared, DistributionFamily.Fixed, ("time", duration)) };
        }

        if (!neverFails.IsAlwaysZero || curve.Duration is not null)
        {
            states.Add(new(Spared, 1, neverFails, null));
        }

        if (decisions.IsZero(curve.Start))
        {
            return new(states);
        }

        var delayed = states.FindAll(state => state.Exit is not null && !state.InitialProbability.IsAlwaysZero);
        var waiting = delayed.Select(state => new EventState(
            state.Name == Up ? "dormant" : "waiting",
            state.Value,
            state.InitialProbability,
            new(state.Name, DistributionFamily.Fixed, ("time", curve.Start))));
        var later = states.Select(state => delayed.Contains(state) ? state with { InitialProbability = Zero } : state);
        return new([.. waiting, .. later]);
    }

    private static BasicEventModel CreateMarkov(
        TimeCurve.Markov curve,
        ScalarTerm offset,
        ScalarTerm factor,
        ScalarTerm neverFails,
        ValueDecisions decisions)
    {
        var failure = ExponentialExit(Down, curve.FailureRate, decisions);
        var repair = ExponentialExit(Up, curve.RepairRate, decisions);
        if (failure is null && repair is null)
        {
            return CreateStatic(offset + factor * curve.InitialProbability, decisions);
        }

        // The part that is always failed needs a state of its own only if the state "down" is repaired.
        var startsDown = factor * curve.InitialProbability + (repair is null ? offset : Zero);
        var startsUp = factor * (One - curve.InitialProbability);
        List<EventState> states = [new(Up, 1, startsUp, failure), new(Down, 0, startsDown, repair)];
        if (repair is not null && !offset.IsAlwaysZero)
        {
            states.Add(new("lost", 0, offset, null));
        }

        return CreateMixture(states, neverFails, curve, decisions);
    }

    private static StateExit? ExponentialExit(string to, ScalarTerm rate, ValueDecisions decisions) =>
        decisions.IsZero(rate) ? null : new(to, DistributionFamily.Exponential, ("rate", rate));

    private ComponentType CreateComponentType()
    {
        var probabilities = States.ConvertAll(state => state.InitialProbability.Quantity).ToArray();
        var states = States.ConvertAll(state => new State(state.Name, state.Value, [])).ToArray();
        if (IsStatic)
        {
            return new ComponentType.Static(states, probabilities);
        }

        var transitions = new List<Transition>();
        for (var from = 0; from < States.Count; from++)
        {
            foreach (var exit in States[from].Exits)
            {
                var to = States.FindIndex(state => state.Name == exit.To);
                transitions.Add(new Transition(from, to, exit.CreateDistribution(), null));
            }
        }

        var initial = StartsInFirstState ? null : probabilities;
        return IsLifeCycle
            ? new ComponentType.LifeCycle(states, [.. transitions.ConvertAll(transition => transition.Time)], initial)
            : new ComponentType.SemiMarkov(states, [.. transitions], initial)
            {
                Interactions = CreateInteractions(transitions.Count),
            };
    }

    /// <summary>A state of the component. Its exit is its failure, its repair, or the end of a delay.</summary>
    internal sealed record EventState(string Name, int Value, ScalarTerm InitialProbability, StateExit? Exit)
    {
        /// <summary>A transition that competes with the exit, such as the end of a bounded time.</summary>
        public StateExit? SecondExit { get; init; }

        public StateExit[] Exits => [.. new[] { Exit, SecondExit }.OfType<StateExit>()];
    }

    /// <summary>The transition out of a state, with the distribution of the sojourn time before it.</summary>
    internal sealed record StateExit(
        string To, DistributionFamily Family, params (string Name, ScalarTerm Value)[] Arguments)
    {
        public Distribution CreateDistribution()
        {
            try
            {
                var arguments = Array.ConvertAll(Arguments, argument => (argument.Name, argument.Value.Quantity));
                return Distribution.Create(Family, arguments);
            }
            catch (ModelException error)
            {
                var hint = "check the arguments of the distribution";
                throw new OpenPsaValueException(OpenPsaCode.OutOfRange, error.Message, hint);
            }
        }
    }
}
