using FsCheck;
using FsCheck.Fluent;
using ReliabilityDsl.Scenarios;

namespace ReliabilityDsl;

/// <summary>
/// An immutable state vector of a model, which holds one state for each component. Components and states have the same
/// names as in printed results, such as <c>pump[2]</c>. An unknown name causes an <see cref="ArgumentException"/>.
/// </summary>
public sealed class Scenario
{
    private readonly ScenarioSpace space;
    private readonly int[] grades;
    private readonly Lazy<Rational> value;

    private Scenario(ScenarioSpace space, int[] grades)
    {
        this.space = space;
        this.grades = grades;
        value = new(() => space.Evaluate(grades));
    }

    /// <summary>The exact value of the system in this scenario.</summary>
    public Rational Value => value.Value;

    /// <summary>The names of the components that are below their highest value, in declaration order.</summary>
    public IReadOnlyList<string> Degraded =>
    [
        .. from index in ScenarioSpace.ComponentsNotAtBest(grades)
           where CurrentState(index).Value < space.States[index][0].Value
           select space.Names[index],
    ];

    /// <summary>
    /// Generates random scenarios of a model, from single failures to uniformly random states. A counterexample shrinks
    /// to the fewest and mildest degradations.
    /// </summary>
    public static Arbitrary<Scenario> Any(Model model)
    {
        var space = new ScenarioSpace(model);
        var sampler = new ScenarioSampler(space);
        var shrinker = new ScenarioShrinker(space);
        var seeds = Gen.Choose(0, int.MaxValue - 1);
        return Arb.From(
            seeds.Select(seed => new Scenario(space, sampler.Sample(new System.Random(seed)))),
            scenario => shrinker.Shrink(scenario.grades).Select(grades => new Scenario(space, grades)));
    }

    /// <summary>
    /// Returns the scenario in which every component is in its best state, which is its first state with the highest
    /// physical value.
    /// </summary>
    public static Scenario Best(Model model)
    {
        var space = new ScenarioSpace(model);
        return new Scenario(space, new int[space.ComponentCount]);
    }

    /// <summary>Returns the name of the state that the component is in.</summary>
    public string StateOf(string component) => CurrentState(space.IndexOf(component)).Name;

    /// <summary>Returns the physical value of the component.</summary>
    public Rational ValueOf(string component) => CurrentState(space.IndexOf(component)).Value;

    /// <summary>Returns a copy of this scenario with the component in the given state.</summary>
    public Scenario With(string component, string state) =>
        WithGrade(space.IndexOf(component), space.GradeOf(component, state));

    /// <summary>Returns a copy of this scenario with the component in its best state.</summary>
    public Scenario WithBest(string component) => WithGrade(space.IndexOf(component), 0);

    /// <summary>
    /// Returns a copy of this scenario with the component in its worst state, which is its first state with the lowest
    /// physical value.
    /// </summary>
    public Scenario WithWorst(string component)
    {
        var index = space.IndexOf(component);
        var states = space.States[index];
        return WithGrade(index, Array.FindIndex(states, state => state.Value == states[^1].Value));
    }

    /// <summary>Describes the value of the system, and each component that is not in its best state.</summary>
    public override string ToString()
    {
        var system = space.Model.Name == "system" ? "system" : $"system {space.Model.Name}";
        var notAtBest = ScenarioSpace.ComponentsNotAtBest(grades);
        if (notAtBest.Length == 0)
        {
            return $"{system} {DescribeValue()} with every component at its best";
        }

        var lines = notAtBest.Select(index =>
            $"\n  {space.Names[index]} in state {CurrentState(index).Name} = {CurrentState(index).Value}");
        var others = notAtBest.Length < space.ComponentCount ? "\n  all others at their best" : "";
        return $"{system} {DescribeValue()} with{string.Concat(lines)}{others}";
    }

    // A scenario in which the structure function is undefined is a counterexample too, so it must be printable.
    private string DescribeValue()
    {
        try
        {
            return $"= {Value}";
        }
        catch (Exception exception) when (exception is ModelException or LimitException)
        {
            return "has no value";
        }
    }

    private (string Name, Rational Value) CurrentState(int component) => space.States[component][grades[component]];

    private Scenario WithGrade(int component, int grade) =>
        new(space, ScenarioSpace.WithGrade(grades, [component], grade));
}
