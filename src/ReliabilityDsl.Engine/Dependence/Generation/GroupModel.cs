using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// A dependency group, compiled for the generation of its CTMC. Members, crews, stocks and events are numbered within
/// the group.
/// </summary>
/// <remarks>
/// A configuration of the group is an array of integer cells. It begins with the state of each member, so a speed or a
/// condition can read it directly. The properties whose names begin with First locate the other cells.
/// </remarks>
internal sealed class GroupModel
{
    private const int MaxStages = 10_000;

    /// <exception cref="UnsolvableGroupException">A time is neither exponential nor Erlang.</exception>
    public GroupModel(
        MultistateSystem system, DependencyGroup group, QuantityTable quantities, Schedule? schedule = null)
    {
        System = system;
        Group = group;
        Quantities = quantities;
        Schedule = schedule;
        Expressions = new ExpressionCompiler(system, group, quantities) { ReadCalendar = ReadCalendar };
        var byType = new Dictionary<ComponentType, MemberProcess>();
        MemberProcess ProcessOf(Component component) => byType.GetValueOrDefault(component.Type)
            ?? (byType[component.Type] = new MemberProcess(this, component));
        Members = Array.ConvertAll(group.Components, index => ProcessOf(system.Components[index]));
        CrewSizes = Array.ConvertAll(group.Crews, index => system.Shared.Crews[index].Size);

        CellCount = DueEventsCell + 1;
        Stocks = Array.ConvertAll(group.Stocks, index => Compile(system.Shared.Stocks[index]));
        var events = group.Events.Select((index, own) => (Own: own, Event: system.Shared.Events[index])).ToList();
        TimedEvents =
            [.. events.Where(each => each.Event.Interval is not null).Select(each => Compile(each.Own, each.Event))];
        ConditionalEvents =
        [
            .. from each in events
               where each.Event.Condition is not null
               select (each.Own, Expressions.CompileCondition(each.Event.Condition!)),
        ];
        FirstArmed = CellCount;
        CellCount += ConditionalEvents.Length;
    }

    public MultistateSystem System { get; }

    public DependencyGroup Group { get; }

    public QuantityTable Quantities { get; }

    /// <summary>The instants of its calendars and <c>every</c> events, or null if its chain has no schedule.</summary>
    public Schedule? Schedule { get; }

    public ExpressionCompiler Expressions { get; }

    public MemberProcess[] Members { get; }

    public int[] CrewSizes { get; }

    /// <summary>Each stock has one cell for each stage of its lead time, which counts the orders in it.</summary>
    public (int Size, int FirstCell, int Stages, int Rate)[] Stocks { get; }

    /// <summary>Each timed event has one cell for its stage.</summary>
    public (int Event, int Cell, int Stages, int Rate)[] TimedEvents { get; }

    public (int Event, ExpressionCompiler.Node Condition)[] ConditionalEvents { get; }

    /// <summary>For each member, the index of its <see cref="Phase"/>.</summary>
    public int FirstPhase => Members.Length;

    /// <summary>For each member, what it waits for. See <see cref="ResourceQueues"/>.</summary>
    public int FirstWait => 2 * Members.Length;

    /// <summary>The mode of the <see cref="Schedule"/>.</summary>
    public int ModeCell => 3 * Members.Length;

    /// <summary>The number of scheduled events that have yet to occur in the current instant.</summary>
    public int DueEventsCell => ModeCell + 1;

    /// <summary>
    /// For each conditional event, 1 if its condition has been false since the event last occurred. Between instants
    /// these cells follow from the others.
    /// </summary>
    public int FirstArmed { get; }

    public int CellCount { get; private set; }

    public Component ComponentOf(int member) => System.Components[Group.Components[member]];

    public Phase PhaseOf(int[] cells, int member) => Members[member].Phases[cells[FirstPhase + member]];

    /// <summary>Writes the cells of a stored state, with the members' states, which follow from their phases.</summary>
    public void ReadState(StateStore store, int state, int[] cells)
    {
        store.Read(state, cells);
        for (var member = 0; member < Members.Length; member++)
        {
            cells[member] = PhaseOf(cells, member).State;
        }
    }

    public UnsolvableGroupException Refuse(string reason) => new(System, Group, reason);

    /// <summary>The number of exponential stages of a time, and the id of their rate.</summary>
    public (int Count, int Rate) StagesOf(Distribution time, string owner)
    {
        if (time.Family == DistributionFamily.Exponential)
        {
            return (1, Quantities.IdOf(time.FindArgument("rate") ?? QuantityMath.One / time.ExactMean!));
        }

        var shape = time.FindArgument("shape");
        var isErlang = time.Family == DistributionFamily.Gamma
            ? shape is { Value.IsInteger: true } && shape.Value <= MaxStages
            : time.Family == DistributionFamily.Weibull && shape?.Value == Rational.One;
        if (!isErlang || (time.ExactMean ?? time.FindArgument("scale")) is not { } mean)
        {
            throw Refuse($"'{owner}' has the time {time}, which is neither exponential nor Erlang");
        }

        // The number of stages cannot change smoothly, so the chain has no derivative in the shape.
        Quantity count = shape!.Value;
        var rate = shape.IsConstant ? count / mean : Quantity.Piece.KinkAt(count / mean, shape);
        return ((int)count.Value.ToDouble(), Quantities.IdOf(rate));
    }

    private Quantity ReadCalendar(int calendar, int[] cells) => System.Shared.Calendars[calendar]
        .Values[Schedule!.StepOf(cells[ModeCell], Array.BinarySearch(Schedule.Calendars, calendar))];

    private (int, int, int, int) Compile(SpareStock stock)
    {
        var (stages, rate) = StagesOf(stock.LeadTime, stock.Name);
        CellCount += stages;
        return (stock.Size, CellCount - stages, stages, rate);
    }

    private (int, int, int, int) Compile(int index, SharedEvent timed)
    {
        var (stages, rate) = StagesOf(timed.Interval!, timed.Name);
        return (index, CellCount++, stages, rate);
    }
}
