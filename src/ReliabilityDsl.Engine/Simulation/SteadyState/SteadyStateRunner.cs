using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.SteadyState;

/// <summary>The base of the runners for time averages. It handles the stationary start and the warm-up.</summary>
internal abstract class SteadyStateRunner : ReplicationRunner
{
    private readonly ObservationWindow window;

    protected SteadyStateRunner(TimePointTotalsLayout layout, ProcessTable table, ObservationWindow window)
    {
        this.window = window;
        Layout = layout;
        Table = table;
        State = new SimulationState(table);
        Recorder = new ObservationRecorder(layout, timePointCount: 1);
        ResidualTimes = new double[table.ComponentCount];
        Sojourns = new SojournRecorder(layout, table, State, Recorder.Totals);
    }

    /// <summary>The work of evaluating φ so far.</summary>
    public long Steps => Recorder.Evaluator.Steps;

    protected TimePointTotalsLayout Layout { get; }

    protected ProcessTable Table { get; }

    protected SimulationState State { get; }

    protected ObservationRecorder Recorder { get; }

    protected SojournRecorder Sojourns { get; }

    /// <summary>For each component, the time from the end of the warm-up to its next transition.</summary>
    protected double[] ResidualTimes { get; }

    public sealed override void Run(RandomStream random, CancellationToken cancellation)
    {
        State.Random = random;
        Recorder.StartReplication(ref State.Random);
        for (var component = 0; component < ResidualTimes.Length; component++)
        {
            var eventTime = State.StartInSteadyState(component);
            for (; eventTime < window.Warmup; eventTime += State.TakeTransition(component))
            {
                if ((++Events & CancellationCheckMask) == 0 && cancellation.IsCancellationRequested)
                {
                    return;
                }
            }

            ResidualTimes[component] = eventTime - window.Warmup;
        }

        Observe(window.Length, cancellation);
    }

    public override void Collect(double[] groupSums)
    {
        var observedTime = 0.0;
        foreach (var weight in Recorder.Totals.AsSpan(TimePointTotalsLayout.HistogramOffset, Layout.BinCount))
        {
            observedTime += weight;
        }

        Sojourns.ApplyTransitionFrequencies(observedTime);
        Recorder.MoveTotalsTo(groupSums);
    }

    /// <summary>Simulates and records the system for this length of time after the warm-up.</summary>
    protected abstract void Observe(double length, CancellationToken cancellation);
}
