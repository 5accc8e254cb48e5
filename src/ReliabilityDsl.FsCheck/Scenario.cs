using FsCheck;
using FsCheck.Fluent;
using ReliabilityDsl.Scenarios;

namespace ReliabilityDsl;

/// <summary>
/// A state vector of a model: one state for each component. Immutable. Components and states go by the names that results print,
/// such as <c>pump[2]</c>, and a name that the model lacks throws <see cref="ArgumentException"/>.
/// </summary>
public sealed class Scenario
{
    private readonly ScenarioSpace space;
    private readonly int[] grades;
    private readonly Lazy<Rational> value;

    private Scenario(ScenarioSpace space, int[] grades) => (this.space, this.grades, value) = (space, grades, new(() => space.Value(grades)));

    /// <summary>The value of the system, exactly.</summary>
    public Rational Value => value.Value;

    /// <summary>The components that are below their highest physical value, in the order of their declaration.</summary>
    public IReadOnlyList<string> Degraded =>
    [
        .. from place in ScenarioSpace.Changed(grades)
           where space.States[place][grades[place]].Value < space.States[place][0].Value
           select space.Names[place],
    ];

    /// <summary>
    /// Random scenarios of a model, from single failures to uniformly random states. A counterexample shrinks to the fewest and
    /// mildest degradations.
    /// </summary>
    public static Arbitrary<Scenario> Any(Model model)
    {
        var space = new ScenarioSpace(model);
        var (draws, shrinker) = (new ScenarioSampler(space), new ScenarioShrinker(space));
        return Arb.From(
            Gen.Choose(0, int.MaxValue - 1).Select(seed => new Scenario(space, draws.Next(new System.Random(seed)))),
            scenario => shrinker.Shrink(scenario.grades).Select(grades => new Scenario(space, grades)));
    }

    /// <summary>Every component at its best: in the first of its states with the highest physical value.</summary>
    public static Scenario Best(Model model)
    {
        var space = new ScenarioSpace(model);
        return new Scenario(space, new int[space.Count]);
    }

    /// <summary>The name of the component's state.</summary>
    public string StateOf(string component) => Current(space.PlaceOf(component)).Name;

    /// <summary>The component's physical value.</summary>
    public Rational ValueOf(string component) => Current(space.PlaceOf(component)).Value;

    /// <summary>The same scenario with the component in this state.</summary>
    public Scenario With(string component, string state) => With(space.PlaceOf(component), space.GradeOf(component, state));

    /// <summary>The same scenario with the component at its best.</summary>
    public Scenario WithBest(string component) => With(space.PlaceOf(component), 0);

    /// <summary>The same scenario with the component lost: in the first of its states with the lowest physical value.</summary>
    public Scenario WithWorst(string component)
    {
        var place = space.PlaceOf(component);
        var states = space.States[place];
        return With(place, Array.FindIndex(states, state => state.Value == states[^1].Value));
    }

    /// <summary>The system's value, and the state and value of each component that is not at its best.</summary>
    public override string ToString()
    {
        var changed = ScenarioSpace.Changed(grades);
        var lines = changed.Select(place => $"\n  {space.Names[place]} in state {Current(place).Name} = {Current(place).Value}");
        var others = changed.Length == 0 ? " every component at its best"
            : changed.Length < space.Count ? "\n  all others at their best"
            : "";
        var system = space.Model.Name == "system" ? "system" : $"system {space.Model.Name}";
        return $"{system} {Outcome()} with{string.Concat(lines)}{others}";
    }

    // The scenario in which a structure has no value is the very one that must be shown.
    private string Outcome()
    {
        try
        {
            return $"= {Value}";
        }
        catch (Exception failure) when (failure is ModelException or LimitException)
        {
            return "has no value";
        }
    }

    private (string Name, Rational Value) Current(int place) => space.States[place][grades[place]];

    private Scenario With(int place, int grade) => new(space, ScenarioSpace.With(grades, [place], grade));
}
