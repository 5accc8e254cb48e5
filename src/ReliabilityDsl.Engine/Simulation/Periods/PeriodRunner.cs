using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.Periods;

/// <summary>
/// Follows one history from time 0 to the end of the last period, and weighs each state by its duration. Failures are
/// counted. Transitions at one instant happen together, and share a failure equally.
/// </summary>
internal sealed class PeriodRunner : ReplicationRunner
{
    private readonly TimePointTotalsLayout layout;
    private readonly ProcessTable table;
    private readonly PeriodPartition partition;
    private readonly double[] boundaries, entryTimes, intervalTotals;
    private readonly SimulationState state;
    private readonly EventQueue queue;
    private readonly ObservationRecorder recorder;
    private readonly ComponentPosition[] positions;
    private readonly bool needsTrials;

    // The components that move in the current instant, each with the state pair of its first transition.
    private readonly List<(int Component, int StatePair)> movers = [];
    private readonly bool[] isMover;

    public PeriodRunner(TimePointTotalsLayout layout, ProcessTable table, PeriodPartition partition)
    {
        this.layout = layout;
        this.table = table;
        this.partition = partition;
        boundaries = Array.ConvertAll(partition.Boundaries, time => time.ToDouble());
        state = new SimulationState(table);
        queue = new EventQueue(table.ComponentCount);
        recorder = new ObservationRecorder(layout, partition.IntervalCount) { TransitionFrequency = (_, _) => 0 };
        intervalTotals = new double[recorder.Totals.Length];
        positions = new ComponentPosition[table.ComponentCount];
        entryTimes = new double[table.ComponentCount];
        isMover = new bool[table.ComponentCount];
        const RequiredQuantities WithoutTrials = RequiredQuantities.StateProbabilities
            | RequiredQuantities.FailureFrequencies | RequiredQuantities.Shortfall | RequiredQuantities.Losses;
        needsTrials = (layout.Required & ~WithoutTrials) != 0;
    }

    /// <summary>The number of events after which a pilot replication stops.</summary>
    public long MaxEvents { get; init; } = long.MaxValue;

    /// <summary>The time that the latest replication has reached.</summary>
    public double Now { get; private set; }

    /// <summary>The work of evaluating φ so far.</summary>
    public long Steps => recorder.Evaluator.Steps;

    public override void Run(RandomStream random, CancellationToken cancellation)
    {
        state.Random = random;
        recorder.StartReplication(ref state.Random);
        queue.Fill(state.StartAtTimeZero);
        for (var component = 0; component < positions.Length; component++)
        {
            Stage(component);
        }

        recorder.Evaluator.Commit();
        Array.Clear(entryTimes);
        Now = 0;
        for (var interval = 0; interval < partition.IntervalCount && Now == boundaries[interval]; interval++)
        {
            RunInterval(interval, cancellation);
        }
    }

    public override void Collect(double[] groupSums)
    {
        recorder.MoveTotalsTo(intervalTotals);
        var count = layout.TotalCount;
        for (var period = 0; period < partition.IntervalsOfPeriod.Length; period++)
        {
            var intervals = partition.IntervalsOfPeriod[period];
            for (var interval = intervals.Start.Value; interval < intervals.End.Value; interval++)
            {
                for (var i = 0; i < count; i++)
                {
                    groupSums[period * count + i] += intervalTotals[interval * count + i];
                }
            }
        }

        Array.Clear(intervalTotals);
    }

    private void RunInterval(int interval, CancellationToken cancellation)
    {
        var end = boundaries[interval + 1];
        var isObserved = partition.IsInPeriod[interval];
        recorder.SelectTimePoint(interval);
        while (queue.FirstTime <= end * Clock.SameInstantRatio)
        {
            if (Events > MaxEvents || cancellation.IsCancellationRequested)
            {
                end = Now;
                break;
            }

            AdvanceTo(Clock.SnapToEnd(queue.FirstTime, end), isObserved);
            ProcessInstant();
        }

        AdvanceTo(end, isObserved);
        for (var component = 0; component < positions.Length; component++)
        {
            RecordSojourn(component);
        }
    }

    private void AdvanceTo(double time, bool isObserved)
    {
        if (isObserved && needsTrials)
        {
            recorder.Observe(positions, time - Now);
        }
        else if (isObserved)
        {
            recorder.AddSystemValue(recorder.Evaluator.Value, time - Now);
        }

        Now = time;
    }

    private void ProcessInstant()
    {
        for (var last = queue.FirstTime * Clock.SameInstantRatio; queue.FirstTime <= last; Events++)
        {
            var component = queue.FirstComponent;
            if (!isMover[component])
            {
                isMover[component] = true;
                movers.Add((component, table.Transitions[state.NextTransitionOf(component)].StatePair));
                RecordSojourn(component);
            }

            queue.Reschedule(component, queue.FirstTime + state.TakeTransition(component));
        }

        var causeCount = 0;
        foreach (var (component, _) in movers)
        {
            Stage(component);
            isMover[component] = false;
            causeCount += layout.Components[component].Failures >= 0 ? 1 : 0;
        }

        var before = recorder.Evaluator.Value;
        var after = recorder.Evaluator.Commit();
        for (var i = 0; after < before && i < movers.Count; i++)
        {
            recorder.AddFailure(movers[i].Component, movers[i].StatePair, before, after, 1.0 / causeCount);
        }

        movers.Clear();
    }

    private void Stage(int component)
    {
        positions[component] = state.PositionOf(component);
        recorder.StageInput(component, state.RankOf(component));
    }

    private void RecordSojourn(int component)
    {
        recorder.AddState(component, positions[component].State, Now - entryTimes[component]);
        entryTimes[component] = Now;
    }
}
