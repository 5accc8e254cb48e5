namespace ReliabilityDsl.Engine.Simulation.EventKernel;

/// <summary>
/// Finds the components of a sample path that can never move again. The search is conservative: it assumes that a speed
/// or a condition can take any value if one of the components that it reads can move.
/// </summary>
internal sealed class Reachability(SimulationKernel kernel)
{
    private readonly KernelModel model = kernel.Model;
    private readonly bool[] mayChange = new bool[kernel.Model.Nodes.Length];
    private readonly bool[] mayServe = new bool[kernel.Model.Resources.Length];
    private readonly bool[] mayMove = new bool[kernel.Model.Components.Length];
    private readonly Stack<int> nodes = [];

    /// <summary>Returns, for each component, whether it may still move. The next call overwrites the array.</summary>
    public bool[] FindMovingComponents()
    {
        Array.Clear(mayChange);
        Array.Clear(mayMove);
        for (var resource = 0; resource < mayServe.Length; resource++)
        {
            mayServe[resource] = kernel.Clocks.HasDeliveries(resource);
        }

        for (var input = 0; input < model.Inputs.Length; input++)
        {
            MarkWithConsumers(kernel.Inputs.MayChange(input) ? model.InputLeaves[input] : []);
        }

        for (var hasChanged = true; hasChanged;)
        {
            hasChanged = false;
            for (var component = 0; component < mayMove.Length; component++)
            {
                if (!mayMove[component] && !kernel.IsHeld[component] && CanLeave(component))
                {
                    MarkMoving(component);
                    hasChanged = true;
                }
            }
        }

        return mayMove;
    }

    /// <summary>Returns the rank of the lowest value to which the transitions of a component lead.</summary>
    public int FindLowestRank(int component)
    {
        var definition = model.Components[component];
        List<int> reached = [kernel.Instant.States[component]];
        var isReached = reached.ToHashSet();
        for (var i = 0; i < reached.Count && mayMove[component]; i++)
        {
            reached.AddRange([.. definition.States[reached[i]].Successors.Where(isReached.Add)]);
        }

        return reached.Min(state => definition.Type.Rank[state]);
    }

    private bool CanLeave(int component)
    {
        var awaited = kernel.Resources.AwaitedBy(component);
        foreach (ref readonly var clock in kernel.Clocks.ClocksOf(component))
        {
            if (clock.Definition is { } definition && (clock.Speed > 0 || MayStart(definition, awaited)))
            {
                return true;
            }
        }

        var state = model.Components[component].States[kernel.Instant.States[component]];
        return Array.Exists(state.Conditional, jump => mayChange[jump.Trigger])
            || Array.Exists(state.OnEvents, jump => MayOccur(model.Events[jump.Trigger]));
    }

    private bool MayStart(KernelClock clock, int awaited) =>
        clock.UsesResource && awaited != KernelClock.None ? mayServe[awaited] : mayChange[clock.Speed];

    private bool MayOccur(KernelEvent shared) => shared.Condition == KernelClock.None || mayChange[shared.Condition];

    private void MarkMoving(int component)
    {
        mayMove[component] = true;
        if (kernel.Resources.HeldBy(component) is not KernelClock.None and var crew)
        {
            mayServe[crew] = true;
        }

        MarkWithConsumers(model.Leaves[component]);
    }

    private void MarkWithConsumers(ReadOnlySpan<int> leaves)
    {
        MarkChanging(leaves);
        while (nodes.TryPop(out var node))
        {
            MarkChanging(model.Consumers[node]);
        }
    }

    private void MarkChanging(ReadOnlySpan<int> ids)
    {
        foreach (var id in ids)
        {
            if (!mayChange[id])
            {
                mayChange[id] = true;
                nodes.Push(id);
            }
        }
    }
}
