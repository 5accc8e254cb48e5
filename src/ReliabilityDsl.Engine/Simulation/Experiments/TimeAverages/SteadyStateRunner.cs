using System.Runtime.CompilerServices;
using ReliabilityDsl.Engine.Simulation.Estimation;
using ReliabilityDsl.Engine.Simulation.Paths;

namespace ReliabilityDsl.Engine.Simulation.Experiments.TimeAverages;

/// <summary>What the ways to take time averages share: the start at random phases, the warm-up, and the frequencies of jumps.</summary>
internal abstract class SteadyStateRunner : ReplicationRunner
{
    private readonly ObservationWindow window;

    // How often each component has taken each of its exits, which is found at its offset plus the exit.
    private readonly long[] taken;
    private readonly int[] offsets;

    protected SteadyStateRunner(TimePointTotalsLayout layout, ProcessTable chains, ObservationWindow window)
    {
        (Layout, Chains, this.window, Walkers, Recorder) = (layout, chains, window, new SimulationState(chains), new ObservationRecorder(layout, 1));
        (Remaining, offsets) = (new double[chains.Processes.Length], new int[chains.Processes.Length]);
        var count = 0L;
        for (var component = 0; component < offsets.Length; component++)
        {
            offsets[component] = (int)count - chains.Processes[component].FirstExit;
            count = GroupTotals.WithinLimit(count + chains.Processes[component].ExitCount);
        }

        taken = new long[count];
    }

    public long Work => Recorder.Evaluator.Steps;

    protected TimePointTotalsLayout Layout { get; }

    protected ProcessTable Chains { get; }

    protected SimulationState Walkers { get; }

    protected ObservationRecorder Recorder { get; }

    /// <summary>The time from the end of the warm-up until each component jumps.</summary>
    protected double[] Remaining { get; }

    public sealed override void Run(RandomStream random, CancellationToken cancellation)
    {
        Walkers.Random = random;
        for (var component = 0; component < Remaining.Length; component++)
        {
            var due = Walkers.StartAtRandomPhase(component);
            for (; due < window.Warmup; due += Walkers.Jump(component))
            {
                if ((++Events & Patience) == 0 && cancellation.IsCancellationRequested)
                {
                    return;
                }
            }

            Remaining[component] = due - window.Warmup;
        }

        Record(window.Length, cancellation);
    }

    /// <summary>
    /// A jump's frequency depends on its own component alone, and the chance that it would fail the system on the others alone.
    /// So the product of their averages has no bias, and far less variance than a count of failures.
    /// </summary>
    public override void Collect(double[] group)
    {
        var totals = Recorder.Totals;
        var time = 0.0;
        foreach (var weight in totals.AsSpan(TimePointTotalsLayout.Law, Layout.Bins))
        {
            time += weight;
        }

        foreach (var (component, block) in Layout.Blocks.Index().Where(entry => entry.Item.States >= 0 && time > 0))
        {
            var (chain, jumps) = (Chains.Processes[component], new double[block.Kind.StatePairs.Length]);
            for (var index = chain.FirstExit; index < chain.FirstExit + chain.ExitCount; index++)
            {
                // A constant hazard times the time at risk is the expected count, which shows even a jump too rare to have happened.
                if (Chains.Transitions[index] is { Jump: >= 0 } exit)
                {
                    var count = exit.Rate > 0 ? exit.Rate * totals[block.States + exit.From] : taken[offsets[component] + index];
                    totals[block.States + block.Kind.States.Length + exit.To] += count;
                    jumps[exit.Jump] += count;
                }
            }

            for (var i = 0; block.Failures >= 0 && i < jumps.Length * Layout.Levels; i++)
            {
                totals[block.Failures + i] *= jumps[i / Layout.Levels] / time;
            }
        }

        Array.Clear(taken);
        Recorder.MoveTo(group);
    }

    protected abstract void Record(double length, CancellationToken cancellation);

    /// <summary>Counts the component's jump, and gives the length of its new stay.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected double Jump(int component)
    {
        taken[offsets[component] + Walkers.ExitOf(component)]++;
        return Walkers.Jump(component);
    }
}
