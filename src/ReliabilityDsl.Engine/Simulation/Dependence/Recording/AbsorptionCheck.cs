using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>
/// Counts the paths on which a component has not reached its closed class at the end of the warm-up. That is so if it
/// can still leave a state for good, or if it gets stuck later. Each component of the system has two totals.
/// </summary>
internal sealed class AbsorptionCheck(SimulationKernel kernel)
{
    private const int Unsettled = 0, Stuck = 1, TotalsPerComponent = 2;

    // A few late paths do no harm if this many times more were stuck in time.
    private const double NegligibleRatio = 1000;

    // Without speeds, conditions and transient states, nothing can get stuck.
    private readonly Reachability? reachability =
        kernel.Model.Nodes.Length > 0 || kernel.Model.HasTransientStates ? new(kernel) : null;

    private readonly bool[] wasMoving = new bool[kernel.IsHeld.Length], wasTransient = new bool[kernel.IsHeld.Length];

    public static long CountTotals(MultistateSystem system) => (long)TotalsPerComponent * system.Components.Length;

    /// <summary>Returns the first component that was not settled on too many paths, or null.</summary>
    /// <param name="system">The system.</param>
    /// <param name="totalOf">Gives one of the totals of the check, summed over all replications.</param>
    public static Component? FindUnsettled(MultistateSystem system, Func<int, double> totalOf) => system.Components
        .Where((_, i) =>
            NegligibleRatio * totalOf(TotalsPerComponent * i + Unsettled) > totalOf(TotalsPerComponent * i + Stuck))
        .FirstOrDefault();

    /// <summary>Looks at the path at the end of the warm-up.</summary>
    public void Begin()
    {
        reachability?.FindMovingComponents().CopyTo(wasMoving, 0);
        for (var component = 0; component < wasMoving.Length && reachability is not null; component++)
        {
            var states = kernel.Model.Components[component].States;
            wasTransient[component] = states[kernel.Instant.States[component]].IsTransient;
        }
    }

    /// <summary>Looks at the path at its horizon, and adds the result to the totals.</summary>
    public void End(Span<double> totals)
    {
        var isMoving = reachability?.FindMovingComponents() ?? [];
        for (var component = 0; component < isMoving.Length; component++)
        {
            var own = totals[(TotalsPerComponent * kernel.Model.Components[component].SystemIndex)..];
            own[Unsettled] += wasMoving[component] && (wasTransient[component] || !isMoving[component]) ? 1 : 0;

            // An intervention can stop a component that never stops by itself, so it must not hide a late path.
            own[Stuck] += wasMoving[component] || kernel.HasHolds ? 0 : 1;
        }
    }
}
