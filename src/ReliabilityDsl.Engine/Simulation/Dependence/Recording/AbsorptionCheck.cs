using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>
/// Counts the paths on which a component has not reached its closed class at the end of the warm-up. That is so if it
/// can still leave a state for good, or if it gets stuck later. Each component of the system has two totals, and
/// two more for the variants with an intervention, which can stop a component that never stops by itself.
/// </summary>
internal sealed class AbsorptionCheck(SimulationKernel kernel)
{
    private const int Unsettled = 0, Stuck = 1, TotalsPerPair = 2, TotalsPerComponent = 4;

    // A few late paths do no harm if this many times more were stuck in time.
    private const double NegligibleRatio = 1000;

    private readonly Reachability? reachability = Applies(kernel.Model) ? new(kernel) : null;
    private readonly bool[] wasMoving = new bool[kernel.IsHeld.Length], wasTransient = new bool[kernel.IsHeld.Length];

    /// <summary>Without speeds, conditions and transient states, nothing can get stuck.</summary>
    public static bool Applies(KernelModel model) => model.Nodes.Length > 0 || model.HasTransientStates;

    public static long CountTotals(MultistateSystem system) => (long)TotalsPerComponent * system.Components.Length;

    /// <summary>Returns the first component that was not settled on too many paths, or null.</summary>
    /// <param name="system">The system.</param>
    /// <param name="totalOf">Gives one of the totals of the check, summed over all replications.</param>
    public static Component? FindUnsettled(MultistateSystem system, Func<int, double> totalOf)
    {
        bool IsLate(int pair) => NegligibleRatio * totalOf(pair + Unsettled) > totalOf(pair + Stuck);

        return system.Components
            .Where((_, i) => IsLate(TotalsPerComponent * i) || IsLate(TotalsPerComponent * i + TotalsPerPair))
            .FirstOrDefault();
    }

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
            var first = TotalsPerComponent * kernel.Model.Components[component].SystemIndex;
            var own = totals[(kernel.HasHolds ? first + TotalsPerPair : first)..];
            own[Unsettled] += wasMoving[component] && (wasTransient[component] || !isMoving[component]) ? 1 : 0;
            own[Stuck] += wasMoving[component] || kernel.IsHeld[component] ? 0 : 1;
        }
    }
}
