using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine.Simulation.Paths;

/// <summary>A component's state, with the states before and after it.</summary>
internal readonly record struct ComponentPosition(int State, int Next, int Previous)
{
    /// <summary>In a life cycle, or with fixed probabilities.</summary>
    public static ComponentPosition InCycle(int state, int count) =>
        new(state, state + 1 == count ? 0 : state + 1, (state == 0 ? count : state) - 1);
}

/// <summary>Where every component is on its path in one run. The methods that begin a stay return the time until it ends.</summary>
internal sealed class SimulationState(ProcessTable chains)
{
    /// <summary>About what it costs to draw one stay.</summary>
    public const double StepsPerStay = 2;

    private readonly SimulatedTransition[] exits = chains.Transitions;
    private readonly int[] leaving = new int[chains.Processes.Length];
    private readonly int[] previous = new int[chains.Processes.Length];
    private RandomStream random;

    public ref RandomStream Random => ref random;

    /// <summary>The exit by which the component's present stay will end.</summary>
    public int ExitOf(int component) => leaving[component];

    public int StateOf(int component) => exits[leaving[component]].From;

    public int PreviousOf(int component) => previous[component];

    public int RankOf(int component) => chains.Processes[component].Kind.Rank[StateOf(component)];

    public ComponentPosition PositionOf(int component)
    {
        var (chain, state) = (chains.Processes[component], StateOf(component));
        return chain.IsCyclic
            ? ComponentPosition.InCycle(state, chain.Kind.States.Length)
            : new(state, exits[leaving[component]].To, previous[component]);
    }

    public double StartAtZero(int component)
    {
        var chain = chains.Processes[component];
        var state = chain.DrawStart(ref random);
        previous[component] = chain.DrawPrevious(state, ref random);
        return chains.Enter(chain.FirstStage + state, ref random, out leaving[component]);
    }

    public double StartAtRandomPhase(int component)
    {
        var chain = chains.Processes[component];
        var exit = leaving[component] = chain.DrawPhase(ref random);
        previous[component] = chain.DrawPrevious(exits[exit].From, ref random);
        return chains.States[chain.FirstStage + exits[exit].From] is { Race: { } race } stage
            ? race.DrawResidual(exit - stage.First, ref random)
            : exits[exit].Clock.DrawResidual(ref random);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Jump(int component)
    {
        ref var current = ref leaving[component];
        ref readonly var exit = ref exits[current];
        previous[component] = exit.From;
        return exit.Then >= 0 ? exits[current = exit.Then].Clock.Draw(ref random) : chains.Enter(exit.Stage, ref random, out current);
    }
}
