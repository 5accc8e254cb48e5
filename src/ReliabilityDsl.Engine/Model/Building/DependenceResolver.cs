namespace ReliabilityDsl.Engine;

/// <summary>Resolves the <see cref="ComponentLinks"/> of components that are built in code, for one model.</summary>
internal sealed class DependenceResolver
{
    private readonly Component[] components;
    private readonly Dictionary<string, int> indexByName;
    private readonly Dictionary<StateFormula, StateExpression> expressions = [];
    private readonly OrderedDictionary<Crew, RepairCrew> crews = [];
    private readonly OrderedDictionary<Stock, SpareStock> stocks = [];
    private readonly OrderedDictionary<ModelEvent, SharedEvent> events = [];
    private readonly OrderedDictionary<ModelCalendar, SharedCalendar> calendars = [];
    private readonly HashSet<string> sharedNames = [];

    /// <param name="components">Components with distinct names.</param>
    public DependenceResolver(Component[] components)
    {
        this.components = components;
        indexByName = components.Index().ToDictionary(entry => entry.Item.Name, entry => entry.Index);
    }

    /// <summary>The number of calendars that have been used so far.</summary>
    public int CalendarCount => calendars.Count;

    /// <summary>Returns the components with their interactions.</summary>
    /// <exception cref="ModelException">A name is unknown or used twice, or a component cannot be reused.</exception>
    public Component[] ResolveComponents() => Array.ConvertAll(components, ResolveComponent);

    /// <summary>Returns the elements that have been used, with these storages.</summary>
    /// <exception cref="ModelException">The name of a storage is taken.</exception>
    public SharedElements GetSharedElements(SharedStorage[] storages)
    {
        Array.ForEach(storages, storage => ReserveName(storage.Name));
        return sharedNames.Count == 0
            ? SharedElements.None
            : new([.. crews.Values], [.. stocks.Values], [.. events.Values])
            {
                Calendars = [.. calendars.Values],
                Storages = storages,
            };
    }

    /// <summary>The index among the calendars. A calendar is added at its first use.</summary>
    public int IndexOf(ModelCalendar calendar) =>
        Register(calendars, calendar, _ => (calendar.Definition.Name, calendar.Definition))!.Value;

    public int IndexOf(string component) => indexByName.TryGetValue(component, out var index)
        ? index
        : throw new ModelException($"a speed or a condition refers to {component}, which is not in the model");

    public StateExpression TestState(string component, string state)
    {
        var index = IndexOf(component);
        return Array.FindIndex(components[index].Type.States, other => other.Name == state) is >= 0 and var found
            ? new StateExpression.IsInState(index, found)
            : throw new ModelException($"{component} has no state named {state}");
    }

    public StateExpression Resolve(StateFormula formula)
    {
        if (!DeepRecursion.HasSufficientStack)
        {
            return DeepRecursion.RunOnNewStack(Resolve, formula);
        }

        return expressions.GetValueOrDefault(formula) ?? (expressions[formula] = formula.Resolve(this));
    }

    private StateExpression? ResolveOptional(StateFormula? formula) => formula is null ? null : Resolve(formula);

    private Component ResolveComponent(Component component)
    {
        if (component.Links is not { } links)
        {
            return component.Type.Interactions is null ? component : throw component.CreateNotReusableError();
        }

        var clocks = Array.ConvertAll(links.Clocks, clock => new ClockControl(
            ResolveOptional(clock.Speed),
            Register(crews, clock.Crew, crew => (crew.Definition.Name, crew.Definition)),
            Register(stocks, clock.Stock, stock => (stock.Definition.Name, stock.Definition)),
            clock.Priority));
        ImmediateTransition[] immediates =
        [
            .. links.Immediates.Select(transition => new ImmediateTransition(
                transition.From,
                transition.Targets,
                ResolveOptional(transition.Condition),
                Register(events, transition.Event, DefineEvent))),
        ];
        return new(component.Name, component.Type.WithInteractions(new(clocks, immediates))) { Links = links };
    }

    private (string Name, SharedEvent Definition) DefineEvent(ModelEvent shared) => (
        shared.Name,
        new(shared.Name, shared.Interval, ResolveOptional(shared.Condition)) { Schedule = shared.Schedule });

    private void ReserveName(string name)
    {
        if (indexByName.ContainsKey(name) || !sharedNames.Add(name))
        {
            throw new ModelException(
                $"two components, crews, stocks, events, calendars or storages are named {name}; "
                + "to share one, use the same object");
        }
    }

    // Returns the index of the element, and adds it at its first use.
    private int? Register<TElement, TDefinition>(
        OrderedDictionary<TElement, TDefinition> known,
        TElement? element,
        Func<TElement, (string Name, TDefinition Definition)> define)
        where TElement : class
    {
        if (element is null)
        {
            return null;
        }

        if (known.IndexOf(element) is >= 0 and var index)
        {
            return index;
        }

        var (name, definition) = define(element);
        ReserveName(name);
        known.Add(element, definition);
        return known.Count - 1;
    }
}
