using ReliabilityDsl.Engine;
using static ReliabilityDsl.FaultTrees.ScalarTerm;

namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// The stochastic model of a basic event: a component whose unavailability equals the probability of the event at every
/// mission time.
/// </summary>
internal sealed class BasicEventModel
{
    private const string Up = "up";
    private const string Down = "down";

    private BasicEventModel(List<EventState> states)
    {
        States = states;
        Type = CreateComponentType();
    }

    /// <summary>The model for an event with no probability. It uses 1/2, as the structural measures do.</summary>
    public static BasicEventModel Placeholder => field ??= CreateStatic(Constant(new Rational(1, 2)));

    public List<EventState> States { get; }

    public ComponentType Type { get; }

    public bool IsStatic => States.TrueForAll(state => state.Exit is null);

    public bool StartsInFirstState => States[1..].TrueForAll(state => state.InitialProbability.IsAlwaysZero);

    /// <summary>Whether the component passes through its states in their order.</summary>
    public bool IsLifeCycle => States[^1].Name == Down && States[..^1].TrueForAll(state => state.Exit is not null);

    /// <summary>
    /// Creates the model for the probability offset + factor × F(t), as a mixture. The component follows F with
    /// probability factor, is always failed with probability offset, and otherwise never fails. In this way, each event
    /// of a common-cause group keeps the distribution of the group.
    /// </summary>
    public static BasicEventModel Create(TimeFunction probability, ComponentFormDecisions decisions)
    {
        var (offset, factor, curve) = probability;
        if (curve is null || decisions.IsZero(factor))
        {
            return CreateStatic(offset);
        }

        offset.RequireProbability("the probability at time 0");
        if (factor.Value.Sign < 0)
        {
            throw MissionTime.UnsupportedFunction("this probability decreases with the mission time");
        }

        var neverFails = One - offset - factor;
        if (curve is TimeCurve.Identity ? offset.Value == Rational.One : neverFails.Value.Sign < 0)
        {
            throw MissionTime.UnsupportedFunction("this probability grows above 1 with the mission time");
        }

        return curve switch
        {
            TimeCurve.Markov markov => CreateMarkov(markov, offset, factor, neverFails, decisions),
            TimeCurve.Weibull weibull =>
                CreateMixture(GetWeibullStates(weibull, offset, factor, decisions), neverFails),
            _ => CreateUniform(offset, factor),
        };
    }

    private static BasicEventModel CreateStatic(ScalarTerm q) =>
        new([new(Up, 1, One - q.RequireProbability("a probability"), null), new(Down, 0, q, null)]);

    private static BasicEventModel CreateMixture(List<EventState> states, ScalarTerm neverFails) =>
        new(neverFails.IsAlwaysZero ? states : [.. states, new("spared", 1, neverFails, null)]);

    private static BasicEventModel CreateMarkov(
        TimeCurve.Markov curve,
        ScalarTerm offset,
        ScalarTerm factor,
        ScalarTerm neverFails,
        ComponentFormDecisions decisions)
    {
        StateExit? ExponentialExit(string to, ScalarTerm rate) =>
            decisions.IsZero(rate) ? null : new(to, DistributionFamily.Exponential, ("rate", rate));

        var failure = ExponentialExit(Down, curve.FailureRate);
        var repair = ExponentialExit(Up, curve.RepairRate);
        if (failure is null && repair is null)
        {
            return CreateStatic(offset + factor * curve.InitialProbability);
        }

        // The part that is always failed needs a state of its own only if the state "down" is repaired.
        var startsDown = factor * curve.InitialProbability + (repair is null ? offset : Zero);
        var startsUp = factor * (One - curve.InitialProbability);
        List<EventState> states = [new(Up, 1, startsUp, failure), new(Down, 0, startsDown, repair)];
        if (repair is not null && !offset.IsAlwaysZero)
        {
            states.Add(new("lost", 0, offset, null));
        }

        return CreateMixture(states, neverFails);
    }

    private static List<EventState> GetWeibullStates(
        TimeCurve.Weibull curve, ScalarTerm offset, ScalarTerm factor, ComponentFormDecisions decisions)
    {
        var failure = new StateExit(Down, DistributionFamily.Weibull, ("shape", curve.Shape), ("scale", curve.Scale));
        var down = new EventState(Down, 0, offset, null);
        if (decisions.IsZero(curve.Delay))
        {
            return [new(Up, 1, factor, failure), down];
        }

        var endOfDelay = new StateExit(Up, DistributionFamily.Fixed, ("time", curve.Delay));
        return [new("dormant", 1, factor, endOfDelay), new(Up, 1, Zero, failure), down];
    }

    // A probability that grows linearly with time belongs to a uniform lifetime. It stays at 1 once it reaches 1.
    private static BasicEventModel CreateUniform(ScalarTerm offset, ScalarTerm factor)
    {
        var failure = new StateExit(Down, DistributionFamily.Uniform, ("min", Zero), ("max", (One - offset) / factor));
        return new([new(Up, 1, One - offset, failure), new(Down, 0, offset, null)]);
    }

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
            if (States[from].Exit is { } exit)
            {
                var to = States.FindIndex(state => state.Name == exit.To);
                transitions.Add(new Transition(from, to, exit.CreateDistribution(), null));
            }
        }

        var initial = StartsInFirstState ? null : probabilities;
        return IsLifeCycle
            ? new ComponentType.LifeCycle(states, [.. transitions.ConvertAll(transition => transition.Time)], initial)
            : new ComponentType.SemiMarkov(states, [.. transitions], initial);
    }

    /// <summary>A state of the component. It has at most one transition to another state.</summary>
    internal sealed record EventState(string Name, int Value, ScalarTerm InitialProbability, StateExit? Exit);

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
