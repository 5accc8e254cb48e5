using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.EventKernel;

/// <summary>A component as the kernel runs it. Other indices are those of its <see cref="KernelModel"/>.</summary>
/// <param name="SystemIndex">Its index in the system.</param>
/// <param name="Type">Its type.</param>
/// <param name="Group">The system index of the first member of its dependency group, or its own if it has none.</param>
/// <param name="IsIndependent">Whether it is in no dependency group.</param>
/// <param name="States">Its states. Components of one type share the array.</param>
/// <param name="Initial">The choice of its initial state, or null if it starts in state 0.</param>
internal sealed record KernelComponent(
    int SystemIndex,
    ComponentType Type,
    int Group,
    bool IsIndependent,
    KernelState[] States,
    DiscreteChoice? Initial)
{
    public int MaxClocks => States.Max(state => state.Clocks.Length);
}

/// <summary>The ways out of one state.</summary>
/// <param name="Clocks">The timed transitions, in the order of their declaration.</param>
/// <param name="Choice">The choice of one of the clocks on entry, or null if they all run.</param>
/// <param name="Conditional">The transitions that have a condition, in the order of their declaration.</param>
/// <param name="OnEvents">The transitions that happen on an event. There is at most one for each event.</param>
/// <param name="IsTransient">Whether the transitions of the component can leave it with no way back.</param>
internal sealed record KernelState(
    KernelClock[] Clocks, DiscreteChoice? Choice, KernelJump[] Conditional, KernelJump[] OnEvents, bool IsTransient)
{
    /// <summary>Whether it has no way out.</summary>
    public bool IsAbsorbing => Clocks.Length + Conditional.Length + OnEvents.Length == 0;

    /// <summary>Whether it chooses among clocks that run alike, so that the choice could be made at the end.</summary>
    public bool CanChooseLate { get; } = Choice is not null && !Clocks[0].Time.IsFixed && Array.TrueForAll(
        Clocks, clock => clock.Time == Clocks[0].Time && clock.Speed == Clocks[0].Speed && !clock.UsesResource);

    /// <summary>About the length of the sojourn that covers a random time, at speed 1, or 0 without clocks.</summary>
    public double CoveringSojournTime { get; } = Clocks
        .Select(clock => clock.Time.Distribution.LengthBiasedMean)
        .DefaultIfEmpty()
        .Aggregate((first, second) => Choice is null ? Math.Min(first, second) : Math.Max(first, second));

    public IEnumerable<int> Successors => Clocks.Select(clock => clock.To)
        .Concat(Conditional.Concat(OnEvents).SelectMany(jump => jump.Choice.Targets));
}

/// <summary>An immediate transition.</summary>
/// <param name="Trigger">The node of its condition, or the index of its event.</param>
/// <param name="Choice">The choice of the state that it enters.</param>
internal sealed record KernelJump(int Trigger, DiscreteChoice Choice);

/// <summary>The clock of a timed transition or of a timed event.</summary>
/// <param name="Time">The distribution of its time at speed 1.</param>
/// <param name="Number">Its number among the clocks of its component, which is the same in each variant.</param>
/// <param name="Hazard">The table for sampling it by thinning, or null if its time is always drawn directly.</param>
internal sealed record KernelClock(Clock Time, int Number, Lazy<HazardTable?>? Hazard)
{
    /// <summary>The value of an index that is absent.</summary>
    public const int None = -1;

    public int To { get; init; } = None;

    /// <summary>The node of its speed.</summary>
    public int Speed { get; init; } = None;

    /// <summary>Its crew, as an index among the resources.</summary>
    public int Crew { get; init; } = None;

    /// <summary>Its stock, as an index among the resources.</summary>
    public int Stock { get; init; } = None;

    /// <summary>The number of distinct priorities that are served before its own.</summary>
    public int Precedence { get; init; }

    public bool UsesResource => Crew != None || Stock != None;
}

/// <summary>An event, which has a clock, a condition or a timetable.</summary>
/// <param name="SystemIndex">Its index in the system's events.</param>
/// <param name="Group">The same as for its components.</param>
/// <param name="Clock">The clock of the time between its occurrences.</param>
/// <param name="Condition">The node of its condition.</param>
/// <param name="Listeners">The components that have a transition on it, in ascending order.</param>
internal sealed record KernelEvent(int SystemIndex, int Group, KernelClock? Clock, int Condition, int[] Listeners)
{
    public Timetable? Timetable { get; init; }
}

/// <summary>A crew or a stock.</summary>
/// <param name="SystemIndex">Its index in the system's crews followed by its stocks.</param>
/// <param name="Group">The same as for its components.</param>
/// <param name="Size">The number of its members, or of its parts at time 0.</param>
/// <param name="LeadTime">The lead time of a stock, or null for a crew.</param>
internal sealed record KernelResource(int SystemIndex, int Group, int Size, Clock? LeadTime);

/// <summary>The use that the kernel makes of the value of an expression.</summary>
internal enum ReaderKind
{
    Speed,
    Condition,
    Event,
}

/// <summary>A component or an event that must be looked at again when an expression changes.</summary>
internal readonly record struct ExpressionReader(ReaderKind Kind, int Index);
