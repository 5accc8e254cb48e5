using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.EventKernel;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>Estimates measures over periods with the event kernel, from histories that start at time 0.</summary>
internal sealed class DependentPeriodExperiment : DependentExperiment
{
    private readonly PeriodPartition partition;
    private readonly double comparedFraction;

    // Roughly the longest time that a component stays below its best value.
    private readonly double longestOutage;

    public DependentPeriodExperiment(DependentTotalsLayout layout, Measure[] measures, CancellationToken cancellation)
        : base(layout, measures)
    {
        partition = new PeriodPartition(Query.When.Periods);
        longestOutage = layout.Model.Components.SelectMany(ListOutages).DefaultIfEmpty(double.PositiveInfinity).Max();
        var end = partition.Boundaries[^1].ToDouble();
        var pilot = KernelPilot.Run(layout.Model, layout.Graph, end, cancellation);
        comparedFraction = ChooseComparedFraction(pilot);
        var eventSteps = KernelStepsPerEvent + pilot.EvaluationSteps + comparedFraction * ObservationSteps(pilot);
        StepsPerReplication = StartSteps + pilot.EventRate * end * eventSteps
            + partition.IntervalCount * (OverheadSteps + layout.Model.Components.Length + ObservationSteps(pilot))
            + OverheadSteps * SamplesPerReplication;
    }

    public override int TotalCount => GroupTotals.CheckTotalCount((long)Query.When.Count * Layout.TotalCount);

    public override double StepsPerReplication { get; }

    public override ReplicationRunner CreateRunner() =>
        new PeriodAverageRunner(Layout, partition, TotalCount, comparedFraction);

    protected override ObservationScale FindScale(double[][] totals, int timeIndex) =>
        new(Math.Min(longestOutage, Query.When.PeriodLength(timeIndex)), FailureWeight: 1);

    protected override SystemQuantities ReadHistory(double[] totals, int period) =>
        new DependentHistoryQuantities(Layout, totals, period) { PeriodLength = Query.When.PeriodLength(period) };

    // A state that waits for a crew, a part, an event or a speed has no known length.
    private static IEnumerable<double> ListOutages(KernelComponent component) => component.States
        .Where((_, state) => component.Type.Rank[state] < component.Type.Values.Length - 1)
        .Select(state => Array.Exists(state.Clocks, clock => !clock.UsesResource && clock.Speed == KernelClock.None)
            ? state.CoveringSojournTime
            : double.PositiveInfinity);
}
