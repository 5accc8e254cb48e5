using System.Diagnostics;

namespace ReliabilityDsl.Scenarios;

/// <summary>
/// The set of all state vectors of a model. A vector holds a grade for each component. The grade is the index of the
/// state when the states are sorted by decreasing physical value, so grade 0 is the best state.
/// </summary>
internal sealed class ScenarioSpace
{
    private readonly Dictionary<string, int> indexByName;

    public ScenarioSpace(Model model)
    {
        ArgumentNullException.ThrowIfNull(model);
        Model = model;
        Names = [.. model.Components.Select(component => component.Name)];
        States = [.. model.Components.Select(SortedStates)];
        Degradable = [.. Enumerable.Range(0, ComponentCount).Where(component => States[component].Length > 1)];
        indexByName = Names.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
    }

    public Model Model { get; }

    public string[] Names { get; }

    /// <summary>The states of each component, indexed by grade.</summary>
    public (string Name, Rational Value)[][] States { get; }

    /// <summary>The indices of the components that have more than one state.</summary>
    public int[] Degradable { get; }

    public int ComponentCount => Names.Length;

    public static int[] ComponentsNotAtBest(int[] grades) =>
        [.. Enumerable.Range(0, grades.Length).Where(component => grades[component] > 0)];

    /// <summary>Returns a copy of the vector in which the given components have the given grade.</summary>
    public static int[] WithGrade(int[] grades, ReadOnlySpan<int> components, int grade)
    {
        int[] copy = [.. grades];
        foreach (var component in components)
        {
            copy[component] = grade;
        }

        return copy;
    }

    /// <summary>Returns the value of the structure function for a state vector.</summary>
    public Rational Evaluate(int[] grades) => Model.Evaluate(Array.ConvertAll(
        ComponentsNotAtBest(grades), component => (Names[component], States[component][grades[component]].Name)));

    public int IndexOf(string component) =>
        indexByName.TryGetValue(component, out var index) ? index : ThrowUnknownName(component, "");

    public int GradeOf(string component, string state)
    {
        var grade = Array.FindIndex(States[IndexOf(component)], candidate => candidate.Name == state);
        return grade >= 0 ? grade : ThrowUnknownName(component, state);
    }

    private static (string Name, Rational Value)[] SortedStates(Component component) =>
        [.. component.States.OrderByDescending(state => state.Value)];

    // The library throws the exception, because its message suggests the names that exist.
    private int ThrowUnknownName(string component, string state)
    {
        Model.Evaluate((component, state));
        throw new UnreachableException();
    }
}
