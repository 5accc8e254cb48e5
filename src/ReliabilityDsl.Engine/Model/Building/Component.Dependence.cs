using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

public sealed partial class Component
{
    /// <summary>The interactions that were added in code, or null if there are none.</summary>
    internal ComponentLinks? Links { get; init; }

    /// <summary>Copies this component, with a speed for the clocks of one state.</summary>
    /// <param name="state">The state.</param>
    /// <param name="speed">The rate at which the drawn time is used up. At 0, the clock pauses.</param>
    /// <param name="to">If given, only the transitions to this state get the speed.</param>
    public Component WithSpeed(string state, StateFormula speed, string? to = null)
    {
        ArgumentNullException.ThrowIfNull(speed);
        return WithClocks(state, to, clock => clock with { Speed = speed });
    }

    /// <summary>Copies this component, with clocks that wait for a member of a crew, a spare part, or both.</summary>
    /// <param name="state">The state. It has at most one crew. With a stock, it has only one way out.</param>
    /// <param name="crew">The crew, or null.</param>
    /// <param name="stock">The stock, or null.</param>
    /// <param name="priority">The priority in the queues. The highest is served first.</param>
    /// <param name="to">If given, only the transitions to this state wait.</param>
    public Component Using(string state, Crew? crew, Stock? stock = null, int priority = 0, string? to = null) =>
        crew is null && stock is null
            ? throw new ArgumentException("Give a crew, a stock or both.", nameof(crew))
            : WithClocks(state, to, clock => clock with { Crew = crew, Stock = stock, Priority = priority });

    /// <summary>Copies this component, with a transition that happens as soon as a condition holds.</summary>
    /// <param name="from">The state that is left.</param>
    /// <param name="condition">The condition.</param>
    /// <param name="targets">The states that can be entered. Their probabilities must sum to 1 within 1e-9.</param>
    public Component WithTransitionWhen(
        string from, StateFormula condition, params (string State, ParameterFormula Probability)[] targets)
    {
        ArgumentNullException.ThrowIfNull(condition);
        var (states, probabilities) = ReadTargets(targets);
        ValidateProbabilities($"the transition of {Name} out of {from}", probabilities);
        return WithImmediate(
            new(IndexOfState(from), [.. states.Zip(ComponentType.Normalised(probabilities))], condition, null));
    }

    /// <summary>Copies this component, with a transition that happens when an event occurs.</summary>
    /// <param name="from">The state that is left. It can have one transition for each event.</param>
    /// <param name="cause">The event.</param>
    /// <param name="targets">
    /// The states that can be entered. Their probabilities sum to at most 1, and otherwise the component stays.
    /// </param>
    public Component WithTransitionOn(
        string from, ModelEvent cause, params (string State, ParameterFormula Probability)[] targets)
    {
        ArgumentNullException.ThrowIfNull(cause);
        var source = IndexOfState(from);
        var (states, probabilities) = ReadTargets(targets);
        var total = probabilities.Aggregate(Rational.Zero, (sum, probability) => sum + probability.Value);
        if (total > 1 || Array.Exists(probabilities, probability => probability.Value.Sign < 0))
        {
            throw new ModelException(
                $"the probabilities of {Name} on {cause.Name} must be zero or more, and sum to at most 1");
        }

        return GetLinks().Immediates.Exists(other => other.From == source && other.Event == cause)
            ? throw new ModelException($"{Name} has two transitions out of {from} on {cause.Name}; give all targets")
            : WithImmediate(new(source, [.. states.Zip(probabilities)], null, cause));
    }

    /// <summary>The error for a dependent component of a loaded model, whose indices hold only in that model.</summary>
    internal ModelException CreateNotReusableError() =>
        new($"{Name} depends on other parts of the model that it was read with, so it cannot be used without them");

    private int IndexOfState(string state) => StateLookup(Name, Type.States)(ArgumentChecks.NonEmptyName(state));

    private (int[] States, Quantity[] Probabilities) ReadTargets(
        (string State, ParameterFormula Probability)[] targets) =>
        ArgumentChecks.CopyOfItems(targets).Length == 0
            ? throw new ArgumentException("Give at least one target.", nameof(targets))
            : (Array.ConvertAll(targets, target => IndexOfState(target.State)),
                Array.ConvertAll(targets, target => ParameterFormula.Read(target.Probability)));

    private ComponentLinks GetLinks() => Links ?? Type switch
    {
        ComponentType.Static => throw new ModelException($"{Name} has only probabilities, so it has no transitions"),
        { Interactions: not null } => throw CreateNotReusableError(),
        _ => new(Array.ConvertAll(Type.Transitions, _ => new ClockLinks(null, null, null, 0)), []),
    };

    private Component WithClocks(string state, string? to, Func<ClockLinks, ClockLinks> change)
    {
        var links = GetLinks();
        var from = IndexOfState(state);
        int? target = to is null ? null : IndexOfState(to);
        bool IsSelected(Transition exit) => exit.From == from && exit.To == (target ?? exit.To);
        if (!Array.Exists(Type.Transitions, IsSelected))
        {
            var destination = to is null ? "" : $" to {to}";
            throw new ModelException($"{Name} has no timed transition from {state}{destination}");
        }

        var clocks = links.Clocks.Zip(Type.Transitions, (clock, exit) => IsSelected(exit) ? change(clock) : clock);
        return WithLinks(links with { Clocks = [.. clocks] }, from);
    }

    private Component WithImmediate(ImmediateLinks transition)
    {
        var links = GetLinks();
        return WithLinks(links with { Immediates = links.Immediates.Add(transition) }, transition.From);
    }

    // Checks the rules for the crews and stocks of the state that has changed.
    private Component WithLinks(ComponentLinks links, int state)
    {
        var clocks = links.Clocks.Where((_, i) => Type.Transitions[i].From == state).ToList();
        var exitCount = clocks.Count + links.Immediates.Count(transition => transition.From == state);
        var subject = $"the state {Type.States[state].Name} of {Name}";
        if (exitCount > 1 && clocks.Exists(clock => clock.Stock is not null))
        {
            throw new ModelException($"{subject} waits for a part, so it cannot have another way out");
        }

        return clocks.Where(clock => clock.Crew is not null).CountBy(clock => (clock.Crew, clock.Priority)).Count() > 1
            ? throw new ModelException($"{subject} has more than one crew or priority")
            : new(Name, Type) { Links = links };
    }
}
