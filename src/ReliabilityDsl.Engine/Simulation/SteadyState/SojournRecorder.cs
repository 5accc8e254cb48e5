using System.Runtime.CompilerServices;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.SamplePaths;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.SteadyState;

/// <summary>Moves the components, and records their times in each state and the numbers of their transitions.</summary>
internal sealed class SojournRecorder
{
    private readonly TimePointTotalsLayout layout;
    private readonly ProcessTable table;
    private readonly SimulationState state;
    private readonly double[] totals;
    private readonly long[] transitionCounts;
    private readonly ComponentRecord[] records;

    public SojournRecorder(TimePointTotalsLayout layout, ProcessTable table, SimulationState state, double[] totals)
    {
        this.layout = layout;
        this.table = table;
        this.state = state;
        this.totals = totals;
        records = new ComponentRecord[table.ComponentCount];
        var count = 0;
        foreach (var (component, process) in table.Processes.Index())
        {
            records[component].CountOffset = count - process.FirstTransition;
            records[component].StateOffset = layout.Components[component].States;
            count = GroupTotals.CheckTotalCount((long)count + process.TransitionCount);
        }

        transitionCounts = new long[count];
    }

    /// <summary>Takes and counts the component's next transition, and returns the new sojourn time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double TakeCountedTransition(int component)
    {
        transitionCounts[records[component].CountOffset + state.NextTransitionOf(component)]++;
        return state.TakeTransition(component);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddToCurrentState(int component, double time)
    {
        if (records[component].StateOffset is >= 0 and var offset)
        {
            totals[offset + state.StateOf(component)] += time;
        }
    }

    /// <summary>Records the sojourn that ends now, starts the next one, and returns its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double TakeTransition(int component, double now)
    {
        ref var record = ref records[component];
        if (record.StateOffset >= 0)
        {
            totals[record.StateOffset + state.StateOf(component)] += now - record.EntryTime;
            transitionCounts[record.CountOffset + state.NextTransitionOf(component)]++;
            record.EntryTime = now;
        }

        return now + state.TakeTransition(component);
    }

    /// <summary>Records all sojourns up to this time, which then becomes the time 0.</summary>
    public void RecordUpTo(double time)
    {
        for (var component = 0; component < records.Length; component++)
        {
            // After a cancellation, a module may have run ahead of this time.
            AddToCurrentState(component, Math.Max(time - records[component].EntryTime, 0));
            records[component].EntryTime = 0;
        }
    }

    /// <summary>Adds the entries into states to the totals, and turns the times at risk into failure counts.</summary>
    public void ApplyTransitionFrequencies(double observedTime)
    {
        for (var component = 0; component < records.Length && observedTime > 0; component++)
        {
            if (records[component].StateOffset >= 0)
            {
                ApplyTransitionFrequencies(component, observedTime);
            }
        }

        Array.Clear(transitionCounts);
    }

    // The frequency of a transition depends only on its own component. Whether it would fail the system depends only on
    // the other components. So the product of the two averages has no bias, and much less variance than a count.
    private void ApplyTransitionFrequencies(int component, double observedTime)
    {
        var offsets = layout.Components[component];
        var process = table.Processes[component];
        var countsByPair = new double[offsets.Type.StatePairs.Length];
        for (var index = process.FirstTransition; index < process.FirstTransition + process.TransitionCount; index++)
        {
            if (table.Transitions[index] is { IsPlaceholder: false } transition)
            {
                // Rate × time at risk is the expected count. It also covers a transition that is too rare to occur.
                var count = transition.ConstantRate > 0
                    ? transition.ConstantRate * totals[offsets.States + transition.From]
                    : transitionCounts[records[component].CountOffset + index];
                totals[offsets.States + offsets.Type.States.Length + transition.To] += count;
                countsByPair[transition.StatePair] += count;
            }
        }

        for (var i = 0; offsets.Failures >= 0 && i < countsByPair.Length * layout.LevelCount; i++)
        {
            totals[offsets.Failures + i] *= countsByPair[i / layout.LevelCount] / observedTime;
        }
    }

    /// <summary>
    /// The offsets of a component's totals by state, or −1, and of its counts by the index of the transition, and the
    /// time from which its current sojourn is not yet recorded.
    /// </summary>
    private record struct ComponentRecord(int StateOffset, int CountOffset, double EntryTime);
}
