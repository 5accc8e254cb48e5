using System.Diagnostics;

namespace ReliabilityDsl.Scenarios;

/// <summary>
/// The state vectors of a model. A vector has a grade for each component: the place of its state when they are listed by falling value,
/// so that 0 is the best.
/// </summary>
internal sealed class ScenarioSpace
{
    private readonly Dictionary<string, int> places;

    public ScenarioSpace(Model model)
    {
        ArgumentNullException.ThrowIfNull(model);
        Model = model;
        Names = [.. model.Components.Select(component => component.Name)];
        States = [.. model.Components.Select(component => component.States.OrderByDescending(state => state.Value).ToArray())];
        Changeable = [.. Enumerable.Range(0, Count).Where(place => States[place].Length > 1)];
        places = Names.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
    }

    public Model Model { get; }

    public string[] Names { get; }

    /// <summary>For each component, its states by grade.</summary>
    public (string Name, Rational Value)[][] States { get; }

    /// <summary>The components that have more than one state.</summary>
    public int[] Changeable { get; }

    public int Count => Names.Length;

    /// <summary>The components that are not at their best.</summary>
    public static int[] Changed(int[] grades) => [.. Enumerable.Range(0, grades.Length).Where(place => grades[place] > 0)];

    public static int[] With(int[] grades, ReadOnlySpan<int> places, int grade)
    {
        int[] copy = [.. grades];
        foreach (var place in places)
        {
            copy[place] = grade;
        }

        return copy;
    }

    public Rational Value(int[] grades) =>
        Model.Evaluate(Array.ConvertAll(Changed(grades), place => (Names[place], States[place][grades[place]].Name)));

    public int PlaceOf(string component) => places.TryGetValue(component, out var place) ? place : Refuse(component, "");

    public int GradeOf(string component, string state) =>
        Array.FindIndex(States[PlaceOf(component)], known => known.Name == state) is >= 0 and var grade ? grade : Refuse(component, state);

    // The library words the error, and offers the names that there are.
    private int Refuse(string component, string state)
    {
        Model.Evaluate((component, state));
        throw new UnreachableException();
    }
}
