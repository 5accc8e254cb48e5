using System.Runtime.CompilerServices;
using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.SamplePaths;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.SteadyState;

/// <summary>
/// The base of the runners for time averages. It handles the start in the steady state, the warm-up, and the
/// frequencies of transitions.
/// </summary>
internal abstract class SteadyStateRunner : ReplicationRunner
{
    private readonly ObservationWindow window;

    // The count of a component's transition is at the component's offset plus the index of the transition.
    private readonly long[] transitionCounts;
    private readonly int[] countOffsets;

    protected SteadyStateRunner(TimePointTotalsLayout layout, ProcessTable table, ObservationWindow window)
    {
        this.window = window;
        Layout = layout;
        Table = table;
        State = new SimulationState(table);
        Recorder = new ObservationRecorder(layout, timePointCount: 1);
        ResidualTimes = new double[table.ComponentCount];
        countOffsets = new int[table.ComponentCount];
        var count = 0;
        foreach (var (component, process) in table.Processes.Index())
        {
            countOffsets[component] = count - process.FirstTransition;
            count = GroupTotals.CheckTotalCount((long)count + process.TransitionCount);
        }

        transitionCounts = new long[count];
    }

    /// <summary>The work of evaluating φ so far.</summary>
    public long Steps => Recorder.Evaluator.Steps;

    protected TimePointTotalsLayout Layout { get; }

    protected ProcessTable Table { get; }

    protected SimulationState State { get; }

    protected ObservationRecorder Recorder { get; }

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

        for (var component = 0; component < Layout.Components.Length && observedTime > 0; component++)
        {
            if (Layout.Components[component].States >= 0)
            {
                ApplyTransitionFrequencies(component, observedTime);
            }
        }

        Array.Clear(transitionCounts);
        Recorder.MoveTotalsTo(groupSums);
    }

    /// <summary>Simulates and records the system for this length of time after the warm-up.</summary>
    protected abstract void Observe(double length, CancellationToken cancellation);

    /// <summary>Takes and counts the component's next transition, and returns the new sojourn time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected double TakeCountedTransition(int component)
    {
        transitionCounts[countOffsets[component] + State.NextTransitionOf(component)]++;
        return State.TakeTransition(component);
    }

    // The frequency of a transition depends only on its own component. Whether it would fail the system depends only on
    // the other components. So the product of the two averages has no bias, and much less variance than a count.
    private void ApplyTransitionFrequencies(int component, double observedTime)
    {
        var totals = Recorder.Totals;
        var offsets = Layout.Components[component];
        var process = Table.Processes[component];
        var countsByPair = new double[offsets.Type.StatePairs.Length];
        for (var index = process.FirstTransition; index < process.FirstTransition + process.TransitionCount; index++)
        {
            if (Table.Transitions[index] is { IsPlaceholder: false } transition)
            {
                // Rate × time at risk is the expected count. It also covers a transition that is too rare to occur.
                var count = transition.ConstantRate > 0
                    ? transition.ConstantRate * totals[offsets.States + transition.From]
                    : transitionCounts[countOffsets[component] + index];
                totals[offsets.States + offsets.Type.States.Length + transition.To] += count;
                countsByPair[transition.StatePair] += count;
            }
        }

        for (var i = 0; offsets.Failures >= 0 && i < countsByPair.Length * Layout.LevelCount; i++)
        {
            totals[offsets.Failures + i] *= countsByPair[i / Layout.LevelCount] / observedTime;
        }
    }
}
