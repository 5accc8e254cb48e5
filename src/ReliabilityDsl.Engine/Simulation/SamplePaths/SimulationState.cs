using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine.Simulation.SamplePaths;

/// <summary>The current state of a component, with the state after it and the state before it.</summary>
internal readonly record struct ComponentPosition(int State, int Next, int Previous)
{
    /// <summary>Returns the position in a cycle that visits the states in their declared order.</summary>
    public static ComponentPosition InCycle(int state, int stateCount) =>
        new(state, state + 1 == stateCount ? 0 : state + 1, (state == 0 ? stateCount : state) - 1);
}

/// <summary>
/// The current state of every component in one replication. Each method that starts a sojourn returns the time until
/// that sojourn ends.
/// </summary>
internal sealed class SimulationState(ProcessTable table)
{
    /// <summary>The approximate cost of sampling one sojourn.</summary>
    public const double StepsPerSojourn = 2;

    private readonly SimulatedTransition[] transitions = table.Transitions;
    private readonly int[] nextTransitions = new int[table.ComponentCount];
    private readonly int[] previousStates = new int[table.ComponentCount];
    private RandomStream random;

    public ref RandomStream Random => ref random;

    /// <summary>Returns the index of the transition that will end the component's current sojourn.</summary>
    public int NextTransitionOf(int component) => nextTransitions[component];

    /// <summary>Returns that transition itself.</summary>
    public ref readonly SimulatedTransition NextTransition(int component) =>
        ref transitions[nextTransitions[component]];

    /// <summary>Starts a sojourn that the caller has sampled. The previous state is not updated.</summary>
    public void SetNextTransition(int component, int transition) => nextTransitions[component] = transition;

    public int StateOf(int component) => transitions[nextTransitions[component]].From;

    public int PreviousStateOf(int component) => previousStates[component];

    /// <summary>Returns the rank of the component's current value among its values.</summary>
    public int RankOf(int component) => NextTransition(component).FromRank;

    public ComponentPosition PositionOf(int component)
    {
        var position = NextTransition(component).Position;
        return position.Previous < 0 ? position with { Previous = previousStates[component] } : position;
    }

    public double StartAtTimeZero(int component)
    {
        var process = table.Processes[component];
        var state = process.SampleInitialState(ref random);
        previousStates[component] = process.SamplePreviousState(state, ref random);
        return table.SampleSojourn(process.FirstState + state, ref random, out nextTransitions[component]);
    }

    public double StartInSteadyState(int component)
    {
        var process = table.Processes[component];
        var index = nextTransitions[component] = process.SampleStationaryTransition(ref random);
        var state = transitions[index].From;
        previousStates[component] = process.SamplePreviousState(state, ref random);
        return table.OutgoingOf(process, state) is { CompetingRisks: { } competingRisks } outgoing
            ? competingRisks.SampleResidual(index - outgoing.First, ref random)
            : transitions[index].Clock.Distribution.SampleResidual(ref random);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double TakeTransition(int component)
    {
        ref var next = ref nextTransitions[component];
        ref readonly var taken = ref transitions[next];
        previousStates[component] = taken.From;
        return taken.OnlySuccessor >= 0
            ? transitions[next = taken.OnlySuccessor].Clock.Sample(ref random)
            : table.SampleSojourn(taken.TargetIndex, ref random, out next);
    }
}
