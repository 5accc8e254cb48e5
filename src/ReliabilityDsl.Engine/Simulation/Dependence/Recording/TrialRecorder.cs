using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>Records the quantities that need a look at each component, in the current state of a path.</summary>
internal sealed class TrialRecorder(DependentTotalsLayout layout, ObservedPath path)
{
    private readonly (int Component, int Offset)[] next = List(layout, TotalsPart.NextState);
    private readonly (int Component, int Offset)[] previous = List(layout, TotalsPart.PreviousState);
    private readonly (int Component, int Offset)[] degraded = List(layout, TotalsPart.DegradedAndDown);
    private readonly (int Component, int Offset)[] exceedance = List(layout, TotalsPart.Exceedance);

    /// <summary>Returns the approximate number of trials in one observation.</summary>
    public static int CountTrials(DependentTotalsLayout layout) =>
        layout.IndicesOf(TotalsPart.NextState).Length + layout.IndicesOf(TotalsPart.PreviousState).Length
        + layout.IndicesOf(TotalsPart.DegradedAndDown).Length
        + layout.IndicesOf(TotalsPart.Exceedance).Sum(component => layout.Query.TypeOf(component).Values.Length);

    public void Observe(Span<double> totals, double weight)
    {
        foreach (var (component, offset) in next)
        {
            AddMove(totals[offset..], component, TransitionDirection.Next, weight);
        }

        foreach (var (component, offset) in previous)
        {
            AddMove(totals[offset..], component, TransitionDirection.Previous, weight);
        }

        foreach (var (component, offset) in degraded)
        {
            var type = layout.Model.Components[component].Type;
            var isDegraded = type.Rank[path.States[component]] < type.Rank[type.BestState];
            var firstFailed = isDegraded ? layout.Bins.CountLevelsReached(path.Value) : layout.LevelCount;
            foreach (ref var total in totals[(offset + firstFailed)..(offset + layout.LevelCount)])
            {
                total += weight;
            }
        }

        foreach (var (component, offset) in exceedance)
        {
            AddExceedances(totals[offset..], layout.Model.Components[component], weight);
        }
    }

    private static (int Component, int Offset)[] List(DependentTotalsLayout layout, TotalsPart part) =>
        Array.ConvertAll(layout.IndicesOf(part), index => (layout.Model.IndexOf(index), layout.Find(part, index)));

    private void AddMove(Span<double> totals, int component, TransitionDirection direction, double weight)
    {
        var state = FindAdjacentState(component, direction);
        var change = state == path.States[component] ? 0 : path.TryMove(component, state) - path.Value;
        totals[0] += change != 0 ? weight : 0;
        totals[1] += weight * Math.Abs(change);
    }

    // An independent process follows its own sample path: it came from one state, and its earliest clock has a target.
    private int FindAdjacentState(int component, TransitionDirection direction)
    {
        var definition = layout.Model.Components[component];
        var state = path.States[component];
        if (!definition.IsIndependent || definition.Type is not ComponentType.SemiMarkov)
        {
            return DependentComponents.AdjacentState(definition.Type, state, direction);
        }

        var earliest = double.PositiveInfinity;
        foreach (ref readonly var clock in path.Kernel.Clocks.ClocksOf(component))
        {
            if (clock.Definition is not null && clock.Expiry < earliest)
            {
                earliest = clock.Expiry;
                state = clock.Definition.To;
            }
        }

        return direction == TransitionDirection.Next ? state : path.Kernel.PreviousStates[component];
    }

    private void AddExceedances(Span<double> totals, KernelComponent component, double weight)
    {
        var values = new double[component.Type.Values.Length];
        for (var rank = 0; rank < values.Length; rank++)
        {
            path.Evaluator.StageInput(component.SystemIndex, rank);
            values[rank] = path.Evaluator.EvaluateTrial();
            for (var lower = 0; lower < rank; lower++)
            {
                totals[rank * values.Length + lower] += values[rank] > values[lower] ? weight : 0;
            }
        }
    }
}
