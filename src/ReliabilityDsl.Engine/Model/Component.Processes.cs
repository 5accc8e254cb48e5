using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

public sealed partial class Component
{
    /// <summary>A semi-Markov process that starts in its first state. A state with no jump out of it is never left.</summary>
    /// <param name="name">The component's name.</param>
    /// <param name="states">Each with its physical value.</param>
    /// <param name="jumps">Out of one state, either all have a probability and these sum to 1, or none has and their clocks race.</param>
    public static Component Process(string name, IEnumerable<(string Name, Rational Value)> states, params Jump[] jumps)
    {
        var declared = Declare(name, ArgumentChecks.CopyOfItems(states));
        var places = Places(name, declared);
        var byState = ArgumentChecks.CopyOfItems(jumps).GroupBy(jump => jump.From);
        Transition[] transitions = [.. byState.SelectMany(exits => Exits(name, [.. exits], places))];
        return new(name, new ComponentType.SemiMarkov(declared, transitions, null));
    }

    /// <summary>A copy of this life cycle or process with one more unit, for the measures of Hellmich and Berg.</summary>
    /// <param name="unit">The unit's name; results call it <c>component.unit</c>.</param>
    /// <param name="workingIn">The states in which it delivers service: one or more.</param>
    public Component WithUnit(string unit, params string[] workingIn)
    {
        ArgumentException.ThrowIfNullOrEmpty(unit);
        var working = ArgumentChecks.CopyOfItems(workingIn).Select(Places(Name, Type.States)).ToHashSet();
        if (working.Count == 0)
        {
            throw new ModelException($"the unit {unit} of {Name} works in no state");
        }

        State Marked(State state, int place) => working.Contains(place) ? state with { WorkingSubcomponents = [.. state.WorkingSubcomponents.Union([unit])] } : state;

        return Changed([.. Type.States.Select(Marked)], Type.InitialDistribution);
    }

    /// <summary>A copy of this life cycle or process that starts in these states. Their probabilities sum to 1 within 1e-9.</summary>
    public Component StartingIn(params (string State, Rational Probability)[] start)
    {
        ValidateProbabilities(Name, Array.ConvertAll(ArgumentChecks.CopyOfItems(start), entry => Quantity.Constant(entry.Probability)));
        var (places, chances) = (Places(Name, Type.States), Array.ConvertAll(Type.States, _ => Quantity.Constant(0)));
        foreach (var (state, probability) in start)
        {
            chances[places(ArgumentChecks.NonEmptyName(state, nameof(start)))] += probability;
        }

        return Changed(Type.States, chances);
    }

    private static Func<string, int> Places(string name, State[] states)
    {
        var places = states.Index().ToDictionary(entry => entry.Item.Name, entry => entry.Index);
        return state => places.TryGetValue(state, out var place) ? place : throw new ModelException($"{name} has no state named {state}");
    }

    private static IEnumerable<Transition> Exits(string name, Jump[] exits, Func<string, int> places)
    {
        var owner = $"the jumps of {name} out of {exits[0].From}";
        Quantity[] chances = [.. exits.Select(jump => jump.Probability).OfType<Rational>().Select(Quantity.Constant)];
        if (chances.Length == exits.Length)
        {
            ValidateProbabilities(owner, chances);
            chances = ComponentType.Normalised(chances);
        }
        else if (chances.Length > 0)
        {
            throw new ModelException($"either all of {owner} have a probability, or none has");
        }
        else if (FixedTimes(exits) is [var first, var second, ..] && first == second)
        {
            throw new ModelException($"two of {owner} tie at the fixed time {first}");
        }

        return exits.Select((jump, i) => new Transition(places(jump.From), places(jump.To), jump.After, chances.ElementAtOrDefault(i)));
    }

    private static Rational[] FixedTimes(Jump[] race) =>
        [.. race.Where(jump => jump.After.Family == DistributionFamily.Fixed).Select(jump => jump.After.ExactMean!.Value).Order()];

    private Component Changed(State[] states, Quantity[]? start) => new(Name, Type switch
    {
        ComponentType.LifeCycle cycle => new ComponentType.LifeCycle(states, cycle.SojournTimes, start),
        ComponentType.SemiMarkov => new ComponentType.SemiMarkov(states, Type.Transitions, start),
        _ => throw new ModelException($"{Name} has only probabilities, so it has no start and no units"),
    });
}
