namespace ReliabilityDsl.Engine;

/// <summary>What controls the clock of a timed <see cref="Transition"/>.</summary>
/// <param name="Speed">The rate at which the drawn time is used up, or null for 1.</param>
/// <param name="Crew">The index of the crew of which it needs one member, if any.</param>
/// <param name="Stock">The index of the stock of which it needs one part, if any.</param>
/// <param name="Priority">Its priority in the queues. The highest is served first.</param>
internal sealed record ClockControl(StateExpression? Speed, int? Crew, int? Stock, Rational Priority)
{
    /// <summary>A clock that always runs at speed 1.</summary>
    public static ClockControl Free { get; } = new(null, null, null, 0);
}

/// <summary>
/// A transition that takes no time. It has either a condition (<c>when</c>) or an event (<c>on</c>).
/// </summary>
/// <param name="From">The state that is left.</param>
/// <param name="Targets">
/// The states that can be entered. With a condition, their probabilities sum to 1. With an event they can sum to less,
/// and with the remaining probability nothing happens.
/// </param>
/// <param name="Condition">The condition under which it happens at once.</param>
/// <param name="Event">The index of the event on which it happens.</param>
internal sealed record ImmediateTransition(
    int From, (int To, Quantity Probability)[] Targets, StateExpression? Condition, int? Event);

/// <summary>How a component depends on other components, and on crews, stocks and events.</summary>
/// <param name="Clocks">One entry for each of the <see cref="ComponentType.Transitions"/>.</param>
/// <param name="ImmediateTransitions">The immediate transitions, in the order of their declaration.</param>
internal sealed record ComponentInteractions(ClockControl[] Clocks, ImmediateTransition[] ImmediateTransitions)
{
    /// <summary>Its speeds and conditions.</summary>
    public IEnumerable<StateExpression> Expressions => Clocks.Select(clock => clock.Speed)
        .Concat(ImmediateTransitions.Select(transition => transition.Condition))
        .OfType<StateExpression>();

    /// <summary>The probabilities of the targets of its immediate transitions.</summary>
    public IEnumerable<Quantity> Probabilities =>
        ImmediateTransitions.SelectMany(transition => transition.Targets.Select(target => target.Probability));

    public IEnumerable<Quantity> Quantities =>
        Expressions.SelectMany(expression => expression.Quantities).Concat(Probabilities);

    /// <summary>The same with each quantity replaced, or null if the probabilities are then not valid.</summary>
    public ComponentInteractions? TryMap(Func<Quantity, Quantity> map)
    {
        var clocks = Array.ConvertAll(Clocks, clock => clock with { Speed = clock.Speed?.MapQuantities(map) });
        var transitions = Array.ConvertAll(ImmediateTransitions, transition => transition with
        {
            Targets = Array.ConvertAll(transition.Targets, target => (target.To, map(target.Probability))),
            Condition = transition.Condition?.MapQuantities(map),
        });
        return Array.TrueForAll(transitions, HasValidProbabilities) ? new(clocks, transitions) : null;
    }

    private static bool HasValidProbabilities(ImmediateTransition transition)
    {
        var total = transition.Targets.Aggregate(Rational.Zero, (sum, target) => sum + target.Probability.Value);
        return Array.TrueForAll(transition.Targets, target => target.Probability.Value.Sign >= 0)
            && (transition.Event is null ? total == Rational.One : total <= Rational.One);
    }
}
