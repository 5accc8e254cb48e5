using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Sensitivities;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>
/// The part of a sensitivity that comes from the components outside all dependency groups. As in a model without
/// groups, it multiplies simulated conditional values by the computed derivatives of their state probabilities.
/// </summary>
internal sealed class IndependentSensitivities(ResolvedQuery query)
{
    // The same query, in which the members of groups never leave their first state.
    private ResolvedQuery Reduced => field ??= new ResolvedQuery(
        query.System.WithProcesses(
            [.. query.System.Components.Select((each, index) => query.IsDependent(index) ? Frozen(each) : each)],
            SharedElements.None,
            query.System.Parameters),
        query.Requested,
        query.SystemValues);

    private ParameterDerivatives[] ByTime => field ??= ParameterDerivatives.Compute(Reduced, new ResourceBudget());

    /// <inheritdoc cref="ParameterDerivatives.ApplyChainRule"/>
    public double ApplyChainRule(int timeIndex, int parameter, Func<int, int, double> excess) =>
        Reduced.Parameters.DifferentiableParameters.Contains(parameter)
            ? ByTime[timeIndex].ApplyChainRule(parameter, excess)
            : 0;

    private static Component Frozen(Component component)
    {
        var states = component.Type.States;
        Quantity[] probabilities = [.. states.Select((_, state) => QuantityMath.FromTruth(state == 0))];
        return new Component(component.Name, new ComponentType.Static(states, probabilities));
    }
}
