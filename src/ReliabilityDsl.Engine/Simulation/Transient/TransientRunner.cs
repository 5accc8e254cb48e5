using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.Transient;

/// <summary>
/// Observes the system at given times. The components are independent, so each is advanced separately from one time to
/// the next, and no event queue is needed.
/// </summary>
internal sealed class TransientRunner : ReplicationRunner
{
    private readonly double[] times;
    private readonly double[] nextEventTimes;
    private readonly ComponentPosition[] positions;
    private readonly SimulationState state;
    private readonly ObservationRecorder recorder;
    private readonly TransitionFrequencyEstimator? frequencies;
    private double now;

    public TransientRunner(TimePointTotalsLayout layout, ProcessTable table, double[] times)
    {
        this.times = times;
        nextEventTimes = new double[table.ComponentCount];
        positions = new ComponentPosition[table.ComponentCount];
        state = new SimulationState(table);
        recorder = new ObservationRecorder(layout, times.Length);
        if (layout.Required.HasFlag(RequiredQuantities.FailureFrequencies))
        {
            frequencies = new TransitionFrequencyEstimator(table, state, times.LastOrDefault());
            recorder.TransitionFrequency = (component, pair) => frequencies.EstimateFrequency(component, pair, now);
        }
    }

    /// <summary>The number of events after which a pilot replication stops.</summary>
    public long MaxEvents { get; init; } = long.MaxValue;

    /// <summary>The time at which a replication stopped early, or zero.</summary>
    public double StopTime { get; private set; }

    /// <summary>The work of the observations so far.</summary>
    public long Steps => recorder.Evaluator.Steps + (frequencies?.Steps ?? 0);

    public override void Run(RandomStream random, CancellationToken cancellation)
    {
        state.Random = random;
        recorder.StartReplication(ref state.Random);
        for (var component = 0; component < positions.Length; component++)
        {
            nextEventTimes[component] = state.StartAtTimeZero(component);
            frequencies?.OnStarted(component);
        }

        for (var timeIndex = 0; timeIndex < times.Length && !cancellation.IsCancellationRequested; timeIndex++)
        {
            now = times[timeIndex];
            if (!TryAdvanceComponents(cancellation))
            {
                return;
            }

            recorder.SelectTimePoint(timeIndex);
            recorder.Observe(positions, weight: 1);
            recorder.AddStates(positions, weight: 1);
        }
    }

    public override void Collect(double[] groupSums) => recorder.MoveTotalsTo(groupSums);

    private bool TryAdvanceComponents(CancellationToken cancellation)
    {
        for (var component = 0; component < positions.Length; component++)
        {
            while (nextEventTimes[component] <= now * Clock.SameInstantRatio)
            {
                frequencies?.OnTransition(component, nextEventTimes[component]);
                nextEventTimes[component] += state.TakeTransition(component);
                if ((++Events & CancellationCheckMask) == 0
                    && (cancellation.IsCancellationRequested || Events > MaxEvents))
                {
                    StopTime = nextEventTimes[component];
                    return false;
                }
            }

            positions[component] = state.PositionOf(component);
        }

        return true;
    }
}
