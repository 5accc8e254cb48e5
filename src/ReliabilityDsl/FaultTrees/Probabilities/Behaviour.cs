using ReliabilityDsl.Engine;

namespace ReliabilityDsl.FaultTrees;

/// <summary>A component that is down with the probability that a basic event has at each mission time.</summary>
internal sealed class Behaviour
{
    public const string Up = "up", Down = "down";

    private Behaviour(List<Stage> stages)
    {
        Stages = stages;
        var starts = stages.ConvertAll(stage => stage.Start.Quantity).ToArray();
        var states = stages.ConvertAll(stage => new State(stage.Name, stage.Value, [])).ToArray();
        Kind = IsStatic ? new ComponentType.Static(states, starts) : Moving(states, StartsFirst ? null : starts);
    }

    /// <summary>Stands in where the file gives no probability, with the even chances that measures of structure take.</summary>
    public static Behaviour Unknown => field ??= Static(Term.Of(new Rational(1, 2)));

    public List<Stage> Stages { get; }

    public ComponentType Kind { get; }

    public bool IsStatic => Stages.TrueForAll(stage => stage.Exit is null);

    public bool StartsFirst => Stages[1..].TrueForAll(stage => stage.Start.IsNil);

    /// <summary>Whether the stages follow in their order, so that it is a life cycle.</summary>
    public bool IsCycle => Stages[^1].Name == Down && Stages[..^1].TrueForAll(stage => stage.Exit is not null);

    /// <summary>
    /// Of offset + factor × F(t): with the probability of the factor it follows the law, with that of the offset it is down for good,
    /// and otherwise it is spared. So a share of a common-cause group keeps the group's law.
    /// </summary>
    public static Behaviour Of(Course probability, Choices choices)
    {
        var (offset, factor, law) = probability;
        if (law is null || choices.IsZero(factor))
        {
            return Static(offset);
        }

        offset.AsProbability("the probability at time 0");
        var spared = Term.One - offset - factor;
        if (factor.Value.Sign < 0 || (law is Law.Elapsed ? offset.Value == Rational.One : spared.Value.Sign < 0))
        {
            throw MissionTime.Inexpressible($"this probability {(factor.Value.Sign < 0 ? "falls" : "rises past 1")} with the mission time");
        }

        List<Stage> stages;
        switch (law)
        {
            case Law.Markov(var initial, var failure, var repair):
                var (fails, mends) = (Exponential(Down, failure, choices), Exponential(Up, repair, choices));
                if (fails is null && mends is null)
                {
                    return Static(offset + factor * initial);
                }

                var down = factor * initial + (mends is null ? offset : Term.Zero);
                stages = [new(Up, 1, factor * (Term.One - initial), fails), new(Down, 0, down, mends)];
                stages.AddRange(mends is null || offset.IsNil ? [] : [new Stage("lost", 0, offset, null)]);
                break;
            case Law.Weibull(var shape, var scale, var delay):
                var wears = new Exit(Down, DistributionFamily.Weibull, ("shape", shape), ("scale", scale));
                stages = choices.IsZero(delay)
                    ? [new(Up, 1, factor, wears)]
                    : [new("dormant", 1, factor, new(Up, DistributionFamily.Fixed, ("time", delay))), new(Up, 1, Term.Zero, wears)];
                stages.Add(new(Down, 0, offset, null));
                break;
            default:
                // A probability that grows in proportion to time is that of a uniform life, and stays at 1 once it is there.
                var life = new Exit(Down, DistributionFamily.Uniform, ("min", Term.Zero), ("max", (Term.One - offset) / factor));
                return new([new(Up, 1, Term.One - offset, life), new(Down, 0, offset, null)]);
        }

        return new(spared.IsNil ? stages : [.. stages, new("spared", 1, spared, null)]);
    }

    private static Behaviour Static(Term q) => new([new(Up, 1, Term.One - q.AsProbability("a probability"), null), new(Down, 0, q, null)]);

    private static Exit? Exponential(string to, Term rate, Choices choices) =>
        choices.IsZero(rate) ? null : new(to, DistributionFamily.Exponential, ("rate", rate));

    private ComponentType Moving(State[] states, Quantity[]? start)
    {
        Transition[] jumps =
        [
            .. from entry in Stages.Index()
               where entry.Item.Exit is not null
               select new Transition(
                   entry.Index, Stages.FindIndex(stage => stage.Name == entry.Item.Exit!.To), entry.Item.Exit!.Time(), null),
        ];
        return IsCycle
            ? new ComponentType.LifeCycle(states, Array.ConvertAll(jumps, jump => jump.Time), start)
            : new ComponentType.SemiMarkov(states, jumps, start);
    }

    /// <summary>A state, with the probability of starting in it, and its one way out if it has any.</summary>
    internal sealed record Stage(string Name, int Value, Term Start, Exit? Exit);

    internal sealed record Exit(string To, DistributionFamily Family, params (string Name, Term Value)[] Arguments)
    {
        public Distribution Time()
        {
            try
            {
                return Distribution.Create(Family, Array.ConvertAll(Arguments, argument => (argument.Name, argument.Value.Quantity)));
            }
            catch (ModelException wrong)
            {
                throw new NoValueException(Trouble.OutOfRange, wrong.Message, "check the arguments of the law");
            }
        }
    }
}
