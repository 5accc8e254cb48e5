namespace ReliabilityDsl.Engine.Simulation.EventKernel;

/// <summary>Gives the clocks of a component the speeds that its expressions, its queue and the variant set.</summary>
internal sealed class ClockSpeeds(
    PathVariant variant, InstantResolver instant, ClockSchedule clocks, ResourceQueues resources)
{
    private const int None = KernelClock.None;

    private readonly KernelModel model = variant.Model;

    public void Update(int component)
    {
        var factor = variant.Stretch is var (index, state, stretch)
            && index == model.Components[component].SystemIndex && state == instant.States[component] ? stretch : 1;
        foreach (ref var clock in clocks.ClocksOf(component))
        {
            if (clock.Definition is { } definition)
            {
                var speed = definition.Speed == None ? 1 : ReadSpeed(component, definition.Speed);
                var isWaiting = definition.UsesResource && resources.AwaitedBy(component) != None;
                clocks.SetSpeed(component, ref clock, isWaiting ? 0 : speed / factor);
            }
        }

        clocks.Reschedule(component);
    }

    private double ReadSpeed(int component, int node)
    {
        var exact = instant.Expressions.Read(node);
        if (exact.Sign < 0)
        {
            var state = model.Components[component].Type.States[instant.States[component]].Name;
            throw new ModelException(
                $"the speed of '{model.SourceOf(component).Name}' in the state '{state}' is negative ({exact}), in "
                + "states that the simulation reached",
                model.SourceOf(component));
        }

        var speed = Math.Min(exact.ToDouble(), DistributionArgument.MaxMagnitude);
        var change = model.SpeedStep * instant.Expressions.Differentiate(node);
        if (change == 0 || !(change > 0 || (change < 0 && speed > 0)))
        {
            instant.Expressions.HasKink |= change != 0;
            return speed;
        }

        // This is close to speed + change, is smooth in the step, and is never negative.
        return speed == 0 ? change : change + double.Hypot(change, speed);
    }
}
