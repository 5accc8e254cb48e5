using System.Linq.Expressions;

namespace ReliabilityDsl.Engine;

/// <summary>The engine's input: components, and the structure function φ over their physical values.</summary>
/// <param name="name">The system's name.</param>
/// <param name="components">The components, with distinct names. φ need not use all of them.</param>
/// <param name="structure">φ. A subexpression that occurs twice may be one object, and is then read once.</param>
/// <param name="parameters">The parameters that set times or probabilities, in the order of declaration.</param>
internal sealed class MultistateSystem(
    string name,
    Component[] components,
    Expression<Func<StateVector, Rational>> structure,
    Quantity.Parameter[] parameters)
{
    private Dictionary<string, int>? indexByName;

    public string Name { get; } = name;

    public Component[] Components { get; } = components;

    public Expression<Func<StateVector, Rational>> Structure { get; } = structure;

    public Quantity.Parameter[] Parameters { get; } = parameters;

    /// <summary>
    /// The variables of φ, without their processes: first the components, then the calendars, then the storages.
    /// </summary>
    public StateSpace[] Variables =>
    [
        .. Array.ConvertAll(Components, component => component.Type.Space),
        .. Array.ConvertAll(Shared.Calendars, calendar => calendar.Space),
        .. Array.ConvertAll(Shared.Storages, _ => SharedStorage.Space),
    ];

    /// <summary>The name of each of the <see cref="Variables"/>.</summary>
    public string[] VariableNames =>
    [
        .. Components.Select(component => component.Name),
        .. Shared.Calendars.Select(calendar => calendar.Name),
        .. Shared.Storages.Select(storage => storage.Name),
    ];

    /// <summary>The index of the first calendar among the <see cref="Variables"/>.</summary>
    public int FirstCalendarVariable => Components.Length;

    /// <summary>The index of the first storage among the <see cref="Variables"/>.</summary>
    public int FirstStorageVariable => FirstCalendarVariable + Shared.Calendars.Length;

    public int VariableCount => FirstStorageVariable + Shared.Storages.Length;

    /// <summary>The crews, stocks, events, calendars and storages.</summary>
    public SharedElements Shared { get; init; } = SharedElements.None;

    /// <summary>The groups of components that share a process. Each other component has a process of its own.</summary>
    public DependencyGroup[] DependencyGroups => field ??= DependencyGroup.FindAll(Components, Shared);

    /// <summary>Whether φ is a truth value, so that it has the level 1 even if it is constant.</summary>
    public bool IsBinary { get; init; }

    /// <summary>
    /// The first system that had this φ and these physical values. Systems that differ from it only in times and
    /// probabilities share its gate graph.
    /// </summary>
    public MultistateSystem Prototype { get => field ?? this; private init; }

    /// <summary>The component's index in <see cref="Components"/>, or −1.</summary>
    public int FindIndex(string component)
    {
        Prototype.indexByName ??= Components.Index().ToDictionary(entry => entry.Item.Name, entry => entry.Index);
        return Prototype.indexByName.GetValueOrDefault(component, -1);
    }

    /// <exception cref="ModelException">There is no such component.</exception>
    public int IndexOf(string component) => FindIndex(component) is >= 0 and var index
        ? index
        : throw new ModelException($"the model has no component named {component}");

    /// <summary>The same structure over components that differ only in their times and probabilities.</summary>
    public MultistateSystem WithProcesses(
        Component[] newComponents, SharedElements shared, Quantity.Parameter[] newParameters) =>
        new(Name, newComponents, Structure, newParameters)
        {
            Shared = shared,
            IsBinary = IsBinary,
            Prototype = Prototype,
        };

    /// <summary>The same model with another function of its variables, such as the net inflow of a storage.</summary>
    public MultistateSystem WithStructure(Expression<Func<StateVector, Rational>> function) =>
        new(Name, Components, function, Parameters) { Shared = Shared };

    /// <summary>The error with its origin in the <see cref="Prototype"/>, whose source locations are known.</summary>
    public ModelException InTermsOfPrototype(ModelException error)
    {
        var counterparts = Components.Zip(Prototype.Components)
            .SelectMany(pair => PartsOf(pair.First).Zip(PartsOf(pair.Second)))
            .Concat(PartsOf(Shared).Zip(PartsOf(Prototype.Shared)));
        var original = Prototype == this || error.Origin is null
            ? null
            : counterparts.FirstOrDefault(pair => ReferenceEquals(pair.First, error.Origin)).Second;
        return original is null ? error : new ModelException(error.Message, original);
    }

    // What can be the origin of an error, in an order that late binding keeps.
    private static object[] PartsOf(Component component) =>
    [
        component,
        .. component.Type.Transitions,
        .. component.Type.Interactions?.ImmediateTransitions ?? [],
        .. component.Type.Interactions?.Expressions.SelectMany(expression => expression.Nodes()) ?? [],
    ];

    private static object[] PartsOf(SharedElements shared) =>
    [
        .. shared.Crews,
        .. shared.Stocks,
        .. shared.Events,
        .. shared.Calendars,
        .. shared.Storages,
        .. shared.Events.SelectMany(occurrence => occurrence.Condition?.Nodes() ?? []),
    ];
}
