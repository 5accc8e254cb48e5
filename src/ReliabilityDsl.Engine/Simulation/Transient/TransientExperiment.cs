using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.Transient;

/// <summary>Estimates measures at given times, from replications that start at time 0.</summary>
internal sealed class TransientExperiment : TimePointExperiment
{
    private const int MaxPilotEvents = 1_000_000;

    private readonly ProcessTable table;
    private readonly double[] times;

    public TransientExperiment(
        TimePointTotalsLayout layout, Measure[] measures, ProcessTable table, CancellationToken cancellation)
        : base(layout, measures)
    {
        this.table = table;
        times = Array.ConvertAll(Query.When.TimePoints, time => time.ToDouble());
        StepsPerReplication = EstimateSteps(cancellation);
    }

    public override double StepsPerReplication { get; }

    public override ReplicationRunner CreateRunner() => new TransientRunner(Layout, table, times);

    protected override DetectionLimits DetectionLimitsAt(int timeIndex)
    {
        var rates = table.Processes.Distinct()
            .ToDictionary(process => process, process => table.MaxHazardRate(process, times[timeIndex]));
        return new(ObservationWeight: 1, Array.ConvertAll(table.Processes, process => rates[process]));
    }

    // The pilot observes the system twice. If it stops early, its number of events is extrapolated to the last time.
    private double EstimateSteps(CancellationToken cancellation)
    {
        double[] pilotTimes = times is [.., var last] ? [0, last] : [0];
        var pilot = new TransientRunner(Layout, table, pilotTimes) { MaxEvents = MaxPilotEvents };
        pilot.Run(new RandomStream(0, 0), cancellation);
        var pilotEvents = pilot.StopTime > 0 ? pilot.Events * times[^1] / pilot.StopTime : pilot.Events;
        var sojourns = table.ComponentCount + Math.Max(table.EventRate * times.LastOrDefault(), pilotEvents);
        var stepsPerObservation = OverheadSteps + pilot.Steps / 2.0;
        return OverheadSteps + SimulationState.StepsPerSojourn * sojourns + stepsPerObservation * times.Length;
    }
}
