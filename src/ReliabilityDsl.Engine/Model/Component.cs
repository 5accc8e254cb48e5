using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

/// <summary>
/// A part of a system, such as a pump or a pipe. Its states have distinct names, and several states may have the same
/// physical value. It is immutable, and safe to share between threads and models.
/// </summary>
/// <remarks>
/// Invalid data throws <see cref="ModelException"/>. A null or empty name throws <see cref="ArgumentException"/>.
/// </remarks>
public sealed partial class Component
{
    internal Component(string name, ComponentType type)
    {
        Name = name;
        Type = type;
    }

    /// <summary>The name under which results are reported.</summary>
    public string Name { get; }

    /// <summary>The states in their listed order, each with its physical value.</summary>
    public IReadOnlyList<(string Name, Rational Value)> States =>
        Array.ConvertAll(Type.States, state => (state.Name, state.Value));

    internal ComponentType Type { get; }

    /// <summary>Creates a component with the states <c>up</c> (value 1) and <c>down</c> (value 0).</summary>
    /// <param name="name">The component's name.</param>
    /// <param name="p">The probability that it is up, from 0 to 1.</param>
    public static Component Binary(string name, Rational p) =>
        WithProbabilities(name, ("up", 1, p), ("down", 0, 1 - p));

    /// <summary>
    /// Creates a component that alternates between <c>up</c> (value 1) and <c>down</c> (value 0), and starts up.
    /// </summary>
    /// <param name="name">The component's name.</param>
    /// <param name="up">The time to failure.</param>
    /// <param name="down">The time to repair, or null if it is never repaired.</param>
    public static Component Binary(string name, Distribution up, Distribution? down) =>
        LifeCycle(name, ("up", 1, up ?? throw new ArgumentNullException(nameof(up))), ("down", 0, down));

    /// <summary>Creates a component that passes through its states in the given order, and then repeats them.</summary>
    /// <param name="name">The component's name.</param>
    /// <param name="states">
    /// The states, each with its physical value and its sojourn time (<c>Stay</c>). The sojourn time of the last
    /// state may be null; that state is then never left.
    /// </param>
    public static Component LifeCycle(string name, params (string Name, Rational Value, Distribution? Stay)[] states)
    {
        states = ArgumentChecks.CopyOfItems(states);
        var declared = CreateStates(name, states.Select(state => (state.Name, state.Value)));
        if (states[..^1].Any(state => state.Stay is null))
        {
            throw new ModelException($"only the last state of {name} may have no sojourn time");
        }

        Distribution[] sojournTimes = [.. states.Select(state => state.Stay).OfType<Distribution>()];
        return new(name, new ComponentType.LifeCycle(declared, sojournTimes, null));
    }

    /// <summary>
    /// Creates a component whose states have fixed probabilities and no times. The probabilities must sum to 1
    /// within 1e-9, and are scaled to sum to 1 exactly.
    /// </summary>
    public static Component WithProbabilities(
        string name, params (string Name, Rational Value, Rational Probability)[] states) =>
        CreateStatic(name, Array.ConvertAll(
            ArgumentChecks.CopyOfItems(states),
            state => (state.Name, state.Value, (ParameterFormula)state.Probability)));

    /// <summary>Returns the <see cref="Name"/>.</summary>
    public override string ToString() => Name;

    internal static Component CreateStatic(
        string name, (string Name, Rational Value, ParameterFormula Probability)[] states)
    {
        var declared = CreateStates(name, states.Select(state => (state.Name, state.Value)));
        var probabilities = Array.ConvertAll(states, state => ParameterFormula.Read(state.Probability));
        ValidateProbabilities(name, probabilities);
        return new(name, new ComponentType.Static(declared, probabilities));
    }

    private static void ValidateProbabilities(string name, Quantity[] probabilities)
    {
        if (Array.Find(probabilities, probability => probability.Value < 0 || probability.Value > 1) is { } invalid)
        {
            throw new ModelException($"a probability of {name} is {invalid.Value}, but must lie between 0 and 1");
        }

        var total = probabilities.Aggregate(Rational.Zero, (sum, probability) => sum + probability.Value);
        if ((total - 1).Abs() > ComponentType.ProbabilityTolerance)
        {
            throw new ModelException($"the probabilities of {name} sum to {total}, but must sum to 1");
        }
    }

    private static State[] CreateStates(string name, IEnumerable<(string Name, Rational Value)> states)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        State[] declared =
        [
            .. from state in states
               select new State(ArgumentChecks.NonEmptyName(state.Name, nameof(states)), state.Value, []),
        ];
        if (declared.Length == 0)
        {
            throw new ModelException($"{name} has no states");
        }

        if (declared.Length > EngineLimits.MaxStates)
        {
            throw new LimitException($"{name} exceeds the limit of {EngineLimits.MaxStates} states");
        }

        return declared.CountBy(state => state.Name).FirstOrDefault(count => count.Value > 1).Key is { } duplicate
            ? throw new ModelException($"{name} has two states named {duplicate}")
            : declared;
    }
}
