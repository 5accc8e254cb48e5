using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

/// <summary>
/// A part of a system, independent of all others. Immutable, and safe to share between threads and models.
/// Its states have distinct names, and may share a physical value. Data that make no component throw <see cref="ModelException"/>,
/// and a null or an empty name <see cref="ArgumentException"/>.
/// </summary>
public sealed partial class Component
{
    internal Component(string name, ComponentType kind) => (Name, Type) = (name, kind);

    /// <summary>The name under which results are reported.</summary>
    public string Name { get; }

    /// <summary>The states in their listed order, each with its physical value.</summary>
    public IReadOnlyList<(string Name, Rational Value)> States => Array.ConvertAll(Type.States, state => (state.Name, state.Value));

    internal ComponentType Type { get; }

    /// <summary>States <c>up</c> (value 1) and <c>down</c> (value 0), up with probability <paramref name="p"/>, from 0 to 1.</summary>
    public static Component Binary(string name, Rational p) => WithProbabilities(name, ("up", 1, p), ("down", 0, 1 - p));

    /// <summary>States <c>up</c> (value 1) and <c>down</c> (value 0) in turn, starting up.</summary>
    /// <param name="name">The component's name.</param>
    /// <param name="up">The time to failure.</param>
    /// <param name="down">The time to repair, or null if it is never repaired.</param>
    public static Component Binary(string name, Distribution up, Distribution? down) =>
        LifeCycle(name, ("up", 1, up ?? throw new ArgumentNullException(nameof(up))), ("down", 0, down));

    /// <summary>States that follow in this order, from the first, and then again. If the last has a null stay, it is never left.</summary>
    public static Component LifeCycle(string name, params (string Name, Rational Value, Distribution? Stay)[] states)
    {
        var declared = Declare(name, ArgumentChecks.CopyOfItems(states).Select(state => (state.Name, state.Value)));
        if (states[..^1].Any(state => state.Stay is null))
        {
            throw new ModelException($"only the last state of {name} may lack a stay");
        }

        return new(name, new ComponentType.LifeCycle(declared, [.. states.Select(state => state.Stay).OfType<Distribution>()], null));
    }

    /// <summary>States with fixed probabilities and no times. They must sum to 1 within 1e-9, and are scaled to sum to 1 exactly.</summary>
    public static Component WithProbabilities(string name, params (string Name, Rational Value, Rational Probability)[] states)
    {
        var declared = Declare(name, ArgumentChecks.CopyOfItems(states).Select(state => (state.Name, state.Value)));
        var probabilities = Array.ConvertAll(states, state => Quantity.Constant(state.Probability));
        ValidateProbabilities(name, probabilities);
        return new(name, new ComponentType.Static(declared, probabilities));
    }

    /// <summary>Its <see cref="Name"/>.</summary>
    public override string ToString() => Name;

    private static void ValidateProbabilities(string name, Quantity[] probabilities)
    {
        if (Array.Find(probabilities, probability => probability.Value < 0 || probability.Value > 1) is { } stray)
        {
            throw new ModelException($"a probability of {name} is {stray.Value}, but must lie between 0 and 1");
        }

        var total = probabilities.Aggregate(Rational.Zero, (sum, probability) => sum + probability.Value);
        if ((total - 1).Abs() > 1e-9)
        {
            throw new ModelException($"the probabilities of {name} sum to {total}, but must sum to 1");
        }
    }

    private static State[] Declare(string name, IEnumerable<(string Name, Rational Value)> states)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        State[] declared = [.. states.Select(state => new State(ArgumentChecks.NonEmptyName(state.Name, nameof(states)), state.Value, []))];
        if (declared.Length == 0)
        {
            throw new ModelException($"{name} has no states");
        }

        if (declared.Length > EngineLimits.MaxStates)
        {
            throw new LimitException($"{name} passes the limit of {EngineLimits.MaxStates} states");
        }

        return declared.CountBy(state => state.Name).FirstOrDefault(count => count.Value > 1).Key is { } twice
            ? throw new ModelException($"{name} has two states named {twice}")
            : declared;
    }
}
