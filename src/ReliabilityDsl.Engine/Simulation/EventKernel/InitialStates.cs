using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.EventKernel;

/// <summary>Starts the components of a sample path: as the model says, or in their steady state.</summary>
internal sealed class InitialStates(
    KernelModel model, KernelRandom random, InstantResolver instant, ClockSchedule clocks)
{
    /// <summary>For each independent component, the state before its current one.</summary>
    public int[] PreviousStates { get; } = new int[model.Components.Length];

    private SimulationState Independent => field ??= new SimulationState(model.IndependentProcesses);

    /// <summary>Enters the first state of a component. A start in the steady state also starts its clocks.</summary>
    public void Enter(int component, bool isStationary)
    {
        var definition = model.Components[component];
        var isChosen = random.Chooser is not null && (!isStationary || definition.Type is ComponentType.Static);
        if (!definition.IsIndependent || isChosen)
        {
            instant.Enter(component, definition.Initial is { } initial ? random.Choose(component, initial) : 0);
            return;
        }

        Independent.Random = new RandomStream(KernelRandom.DrawSeed(ref random.Next(component)), 0);
        var remaining =
            isStationary ? Independent.StartInSteadyState(component) : Independent.StartAtTimeZero(component);
        var state = Independent.StateOf(component);
        PreviousStates[component] = Independent.PreviousStateOf(component);
        instant.Enter(component, state);
        if (isStationary && definition.States[state].Clocks.Length > 0)
        {
            var table = model.IndependentProcesses;
            var first = table.OutgoingOf(table.Processes[component], state).First;
            var slot = Independent.NextTransitionOf(component) - first;
            StartClocks(component, definition.States[state], slot, remaining);
        }
    }

    private void StartClocks(int component, KernelState state, int expiringSlot, double remaining)
    {
        if (random.Chooser is null)
        {
            clocks.Start(component, expiringSlot, state.Clocks[expiringSlot], remaining);
            return;
        }

        // Importance sampling reads the hazard rates of all clocks, so it needs their age. In the steady state, the age
        // of a sojourn has the same distribution as its remaining time.
        var age = remaining;
        foreach (var (slot, clock) in state.Clocks.Index())
        {
            if (state.Choice is null || slot == expiringSlot)
            {
                clocks.Start(component, slot, clock, clock.Time.SampleBeyond(age, ref random.Next(component)));
                clocks.ClocksOf(component)[slot].Age = age;
            }
        }
    }
}
