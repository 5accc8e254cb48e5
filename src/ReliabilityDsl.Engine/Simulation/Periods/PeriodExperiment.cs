using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.Periods;

/// <summary>Estimates measures over periods, as time averages of histories that start at time 0.</summary>
internal sealed class PeriodExperiment : TimePointExperiment
{
    private const int MaxPilotEvents = 2_000, PilotReplications = 8;

    private readonly ProcessTable table;
    private readonly PeriodPartition partition;

    // Roughly the longest time that a component stays below its best value.
    private readonly double longestOutage;

    public PeriodExperiment(
        TimePointTotalsLayout layout, Measure[] measures, ProcessTable table, CancellationToken cancellation)
        : base(layout, measures)
    {

        this.table = table;
        partition = new PeriodPartition(Query.When.Periods);
        longestOutage =
            table.Processes.Distinct().SelectMany(ListOutages).DefaultIfEmpty(double.PositiveInfinity).Max();
        StepsPerReplication = EstimateSteps(cancellation);
    }

    public override double StepsPerReplication { get; }

    public override ReplicationRunner CreateRunner() => new PeriodRunner(Layout, table, partition);

    // With these rates, one more observation adds one failure to a count.
    protected override DetectionLimits DetectionLimitsAt(int timeIndex)
    {
        var outage = Math.Min(longestOutage, Query.When.PeriodLength(timeIndex));
        return new(outage, [.. Enumerable.Repeat(1 / outage, table.ComponentCount)])
        {
            TotalTransitionRate = 1 / outage,
        };
    }

    protected override SystemQuantities ReadHistory(double[] totals, int period) =>
        new HistoryQuantities(Layout, totals, period) { PeriodLength = Query.When.PeriodLength(period) };

    // A state that the steady state never visits has no known length.
    private static IEnumerable<double> ListOutages(SimulatedProcess process) => process.CoveringSojournTimes
        .Where((_, state) => process.Type.Rank[state] < process.Type.Values.Length - 1)
        .Select(time => time > 0 ? time : double.PositiveInfinity);

    // If the pilot stops early, its work is extrapolated to the last time.
    private double EstimateSteps(CancellationToken cancellation)
    {
        var pilot = new PeriodRunner(Layout, table, partition) { MaxEvents = MaxPilotEvents + table.ComponentCount };
        var horizon = partition.Boundaries[^1].ToDouble();
        var replications = 0.0;
        for (var i = 0; i < PilotReplications && pilot.Events <= pilot.MaxEvents; i++)
        {
            pilot.Run(new RandomStream(0, i), cancellation);
            replications += pilot.Now / horizon;
        }

        cancellation.ThrowIfCancellationRequested();
        var stepsPerEvent = OverheadSteps / 2.0 + SimulationState.StepsPerSojourn + Math.Log2(table.ComponentCount + 1);
        var fixedSteps = (OverheadSteps + table.ComponentCount) * (partition.IntervalCount + 1.0);
        var sampleSteps = SamplesPerReplication > 0 ? TotalCount + OverheadSteps * SamplesPerReplication : 0;
        return fixedSteps + sampleSteps + (stepsPerEvent * pilot.Events + pilot.Steps) / replications;
    }
}
