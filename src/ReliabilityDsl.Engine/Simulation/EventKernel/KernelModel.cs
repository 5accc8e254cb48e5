using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Simulation.SamplePaths;
using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Engine.Simulation.EventKernel;

/// <summary>
/// Some whole dependency groups and independent components of a system, with the lists of what depends on what. Its
/// components, events and resources keep their order, but are numbered from 0. It is immutable, so threads share it.
/// </summary>
internal sealed class KernelModel
{
    private readonly Dictionary<int, int> indexBySystemIndex;
    private readonly Lazy<ProcessTable> independentProcesses;

    /// <param name="system">The system.</param>
    /// <param name="groups">The dependency groups to include.</param>
    /// <param name="independent">The independent components to include.</param>
    /// <param name="perturbation">The change of a parameter, if this is a variant for a sensitivity.</param>
    /// <param name="inputs">Calendars and storages to include, as variables. Those of the groups are added.</param>
    public KernelModel(
        MultistateSystem system,
        DependencyGroup[] groups,
        int[] independent,
        ParameterPerturbation? perturbation = null,
        IEnumerable<int>? inputs = null)
    {
        System = system;
        SpeedStep = perturbation?.Step ?? 0;
        var compiler = new KernelCompiler(system, groups, perturbation);
        Components =
        [
            .. groups.SelectMany(group => group.Components, (group, index) => compiler.Compile(index, group))
                .Concat(independent.Select(index => compiler.Compile(index, group: null)))
                .OrderBy(component => component.SystemIndex),
        ];
        indexBySystemIndex = Components.Index().ToDictionary(entry => entry.Item.SystemIndex, entry => entry.Index);
        Events = compiler.CompileEvents(Components);
        Resources = compiler.CompileResources();
        Nodes = [.. compiler.Expressions.Nodes];
        Consumers = compiler.Expressions.ListConsumers();

        var leaves = Nodes.Index()
            .Where(entry => entry.Item.Source is StateExpression.ComponentReference)
            .ToLookup(entry => ((StateExpression.ComponentReference)entry.Item.Source).Component, entry => entry.Index);
        Leaves = new(Components.Select(component => leaves[component.SystemIndex]));
        Inputs = [.. ListInputs(system, groups, inputs ?? []).Select(i => KernelInput.Create(system, i, perturbation))];
        Storages = [.. Inputs.OfType<KernelStorage>()];
        var inputLeaves = Nodes.Index().ToLookup(entry => InputVariableOf(entry.Item.Source), entry => entry.Index);
        InputLeaves = new(Inputs.Select(input => inputLeaves[input.Variable]));
        var readers = ListReaders().Distinct().ToLookup(entry => entry.Node, entry => entry.Reader);
        Readers = new(Enumerable.Range(0, Nodes.Length).Select(node => readers[node]));
        HasTransientStates = Array.Exists(
            Components, each => !each.IsIndependent && Array.Exists(each.States, state => state.IsTransient));
        independentProcesses = new(() => new ProcessTable(
            Array.ConvertAll(Components, each => new Component(system.Components[each.SystemIndex].Name, each.Type)),
            index => Components[index].IsIndependent));
    }

    public MultistateSystem System { get; }

    public KernelComponent[] Components { get; }

    public KernelEvent[] Events { get; }

    /// <summary>The crews, and then the stocks.</summary>
    public KernelResource[] Resources { get; }

    /// <summary>The calendars, and then the storages.</summary>
    public KernelInput[] Inputs { get; }

    public KernelStorage[] Storages { get; }

    /// <summary>By input: the nodes that read it.</summary>
    public FlatJaggedArray<int> InputLeaves { get; }

    /// <summary>The timetables of all calendars and periodic events.</summary>
    public Timetable[] Timetables => field ??=
    [
        .. Inputs.OfType<KernelCalendar>().Select(calendar => calendar.Changes),
        .. Events.Select(shared => shared.Timetable).OfType<Timetable>(),
    ];

    /// <summary>Whether the origin of time can move. A timetable and a storage depend on it.</summary>
    public bool CanShiftOrigin => Timetables.Length == 0 && Storages.Length == 0;

    /// <summary>Whether a cause of failures, by its index in the system, can change φ.</summary>
    public Func<int, bool> CanCauseFailure { get; init; } = _ => true;

    public ExpressionNode[] Nodes { get; }

    /// <summary>By node: the nodes that have it as an operand.</summary>
    public FlatJaggedArray<int> Consumers { get; }

    /// <summary>By node: the components and events for which it is a speed or a condition.</summary>
    public FlatJaggedArray<ExpressionReader> Readers { get; }

    /// <summary>By component: the nodes that read its state.</summary>
    public FlatJaggedArray<int> Leaves { get; }

    /// <summary>Whether a dependent component has a state that it can leave for good.</summary>
    public bool HasTransientStates { get; }

    /// <summary>The change of the perturbed parameter, which the speeds must follow.</summary>
    public double SpeedStep { get; }

    /// <summary>The processes of the independent components, which can start in their steady state.</summary>
    public ProcessTable IndependentProcesses => independentProcesses.Value;

    /// <summary>The clocks of all states and events.</summary>
    public IEnumerable<KernelClock> Clocks => Components.Select(component => component.States).Distinct()
        .SelectMany(states => states.SelectMany(state => state.Clocks))
        .Concat(Events.Select(shared => shared.Clock).OfType<KernelClock>());

    /// <summary>Returns the index here of a component of the system, or −1 if it is not included.</summary>
    public int IndexOf(int systemIndex) => indexBySystemIndex.GetValueOrDefault(systemIndex, -1);

    /// <summary>Returns the system's component that has this index here.</summary>
    public Component SourceOf(int component) => System.Components[Components[component].SystemIndex];

    /// <summary>Whether its steady state is known. A cycle of fixed times keeps its phase to a schedule.</summary>
    public bool CanStartStationary(KernelComponent component) =>
        component.IsIndependent && !(System.Shared.IsScheduled && LimitingBehaviour.IsPeriodic(component.Type));

    /// <summary>Returns these inputs, those of the groups, and those that their storages read, as variables.</summary>
    public static SortedSet<int> ListInputs(MultistateSystem system, DependencyGroup[] groups, IEnumerable<int> inputs)
    {
        SortedSet<int> found = [];
        var pending = new Stack<int>(
        [
            .. inputs,
            .. groups.SelectMany(group => group.Calendars, (_, index) => system.FirstCalendarVariable + index),
            .. groups.SelectMany(group => group.Storages, (_, index) => system.FirstStorageVariable + index),
        ]);
        while (pending.TryPop(out var variable))
        {
            var isNew = variable >= system.FirstCalendarVariable && found.Add(variable);
            if (isNew && variable >= system.FirstStorageVariable)
            {
                Array.ForEach(system.Shared.Storages[variable - system.FirstStorageVariable].Variables, pending.Push);
            }
        }

        return found;
    }

    private int InputVariableOf(StateExpression node) => node switch
    {
        StateExpression.CalendarValue leaf => System.FirstCalendarVariable + leaf.Calendar,
        StateExpression.HasContent leaf => System.FirstStorageVariable + leaf.Storage,
        _ => KernelClock.None,
    };

    private IEnumerable<(int Node, ExpressionReader Reader)> ListReaders() =>
    [
        .. from entry in Components.Index()
           from clock in entry.Item.States.SelectMany(state => state.Clocks)
           select (clock.Speed, new ExpressionReader(ReaderKind.Speed, entry.Index)),
        .. from entry in Components.Index()
           from jump in entry.Item.States.SelectMany(state => state.Conditional)
           select (jump.Trigger, new ExpressionReader(ReaderKind.Condition, entry.Index)),
        .. Events.Select((shared, index) => (shared.Condition, new ExpressionReader(ReaderKind.Event, index))),
    ];
}

/// <summary>A small change of one parameter.</summary>
/// <param name="Step">The change.</param>
/// <param name="Types">The types with changed times and probabilities, by their original types.</param>
/// <param name="Times">The changed lead times and times between events, by their original distributions.</param>
/// <param name="DerivativeOf">Gives the derivative of a constant in a speed or a condition, or NaN.</param>
internal sealed record ParameterPerturbation(
    double Step,
    Dictionary<ComponentType, ComponentType> Types,
    Dictionary<Distribution, Distribution> Times,
    Func<Quantity, double> DerivativeOf);
