using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

public sealed partial class Component
{
    /// <summary>
    /// Creates a semi-Markov process that starts in its first state. A state with no transition out of it is never
    /// left.
    /// </summary>
    /// <param name="name">The component's name.</param>
    /// <param name="states">The states, each with its physical value.</param>
    /// <param name="jumps">
    /// The transitions. Either all transitions out of one state have a probability and these sum to 1, or none has
    /// one and they compete.
    /// </param>
    public static Component Process(string name, IEnumerable<(string Name, Rational Value)> states, params Jump[] jumps)
    {
        var declared = CreateStates(name, ArgumentChecks.CopyOfItems(states));
        var indexOf = StateLookup(name, declared);
        var byState = ArgumentChecks.CopyOfItems(jumps).GroupBy(jump => jump.From);
        Transition[] transitions = [.. byState.SelectMany(exits => CreateExits(name, [.. exits], indexOf))];
        return new(name, new ComponentType.SemiMarkov(declared, transitions, null));
    }

    /// <summary>
    /// Copies this life cycle or process and adds a subcomponent (a unit), for the measures of Hellmich and Berg.
    /// </summary>
    /// <param name="unit">The subcomponent's name. Results call it <c>component.unit</c>.</param>
    /// <param name="workingIn">The states in which it delivers service: one or more.</param>
    public Component WithUnit(string unit, params string[] workingIn)
    {
        ArgumentException.ThrowIfNullOrEmpty(unit);
        var working = ArgumentChecks.CopyOfItems(workingIn).Select(StateLookup(Name, Type.States)).ToHashSet();
        if (working.Count == 0)
        {
            throw new ModelException($"the unit {unit} of {Name} works in no state");
        }

        State Mark(State state, int index) => working.Contains(index)
            ? state with { WorkingSubcomponents = [.. state.WorkingSubcomponents.Union([unit])] }
            : state;

        return CopyWith([.. Type.States.Select(Mark)], Type.InitialDistribution);
    }

    /// <summary>
    /// Copies this life cycle or process with another initial distribution, which must sum to 1 within 1e-9.
    /// </summary>
    public Component StartingIn(params (string State, Rational Probability)[] start)
    {
        var given = Array.ConvertAll(ArgumentChecks.CopyOfItems(start), entry => Quantity.Constant(entry.Probability));
        ValidateProbabilities(Name, given);
        var indexOf = StateLookup(Name, Type.States);
        var initial = Array.ConvertAll(Type.States, _ => Quantity.Constant(0));
        foreach (var (state, probability) in start)
        {
            initial[indexOf(ArgumentChecks.NonEmptyName(state, nameof(start)))] += probability;
        }

        return CopyWith(Type.States, initial);
    }

    private static Func<string, int> StateLookup(string name, State[] states)
    {
        var indices = states.Index().ToDictionary(entry => entry.Item.Name, entry => entry.Index);
        return state => indices.TryGetValue(state, out var index)
            ? index
            : throw new ModelException($"{name} has no state named {state}");
    }

    private static IEnumerable<Transition> CreateExits(string name, Jump[] exits, Func<string, int> indexOf)
    {
        var subject = $"the transitions of {name} out of {exits[0].From}";
        Quantity[] probabilities =
            [.. exits.Select(exit => exit.Probability).OfType<Rational>().Select(Quantity.Constant)];
        if (probabilities.Length == exits.Length)
        {
            ValidateProbabilities(subject, probabilities);
            probabilities = ComponentType.Normalised(probabilities);
        }
        else if (probabilities.Length > 0)
        {
            throw new ModelException($"either all of {subject} have a probability, or none has");
        }
        else if (ComponentType.FindTie(exits.Select(exit => exit.After)) is { } time)
        {
            throw new ModelException($"two of {subject} tie at the fixed time {time}");
        }

        return exits.Select((exit, i) =>
            new Transition(indexOf(exit.From), indexOf(exit.To), exit.After, probabilities.ElementAtOrDefault(i)));
    }

    private Component CopyWith(State[] states, Quantity[]? initial)
    {
        ComponentType type = Type switch
        {
            ComponentType.LifeCycle cycle => new ComponentType.LifeCycle(states, cycle.SojournTimes, initial),
            ComponentType.SemiMarkov => new ComponentType.SemiMarkov(states, Type.Transitions, initial),
            _ => throw new ModelException($"{Name} has only probabilities, so it has no initial state and no units"),
        };
        return new(Name, Type.Interactions is { } own ? type.WithInteractions(own) : type) { Links = Links };
    }
}
