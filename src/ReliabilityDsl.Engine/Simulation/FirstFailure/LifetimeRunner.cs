using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.SamplePaths;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Simulation.FirstFailure;

/// <summary>
/// Simulates every event from time 0 until the system has failed. The system fails at its levels from the highest to
/// the lowest, so one replication gives a lifetime for each level.
/// </summary>
internal sealed class LifetimeRunner : ReplicationRunner
{
    /// <summary>The tail of a replication starts at the event limit divided by this.</summary>
    public const int TailStartDivisor = 10;

    // The check for levels that can never fail is expensive, so it waits until a replication has become long.
    private const int EventsBeforeNeverFailingCheck = 1000;

    private readonly LifetimeTotalsLayout layout;
    private readonly ProcessTable table;
    private readonly long eventLimit;
    private readonly SimulationState state;
    private readonly IncrementalEvaluator evaluator;
    private readonly EventQueue queue;
    private readonly MinimalRepairEstimator? minimalRepairs;
    private readonly double[] thresholds, lifetimes, totals;

    // The components that took a transition in the last event.
    private readonly List<(int Component, int PreviousRank)> changes = [];

    // The causes and gains of this replication. They are added to the totals only if it is not cancelled.
    private readonly List<(int Index, double Amount)> contributions = [];

    // These count levels from the lowest: those that have not failed yet, and those that can never fail.
    private int survivingLevels, neverFailingLevels;

    // The times in the queue are measured from the origin.
    private double origin, timeSinceOrigin, tailStart;

    public LifetimeRunner(LifetimeTotalsLayout layout, ProcessTable table, long eventLimit)
    {
        this.layout = layout;
        this.table = table;
        this.eventLimit = eventLimit;
        state = new SimulationState(table);
        evaluator = new IncrementalEvaluator(layout.Graph, layout.Query.Levels);
        queue = new EventQueue(table.ComponentCount);
        thresholds = new LevelThresholds(layout.Graph, layout.Query.Levels).Thresholds;
        lifetimes = new double[thresholds.Length];
        totals = new double[layout.TotalCount];
        minimalRepairs = layout.HasGains ? new(layout, table, state, evaluator, contributions) : null;
    }

    /// <summary>Whether the event limit also applies before the last time of the reliability.</summary>
    public bool IsPilot { get; init; }

    /// <summary>Samples the paths for importance sampling. If it is null, they follow the model.</summary>
    public DefensiveSampler? Sampler { get; init; }

    public bool HasReachedEventLimit { get; private set; }

    /// <summary>The work of evaluating φ so far.</summary>
    public long Steps => evaluator.Steps;

    private double Now => origin + timeSinceOrigin;

    private bool IsFinished => survivingLevels <= neverFailingLevels && minimalRepairs is not { CanStillGain: true };

    public override void Run(RandomStream random, CancellationToken cancellation)
    {
        Start(random);
        var lastTime = layout.Times is [.., var time] ? time * Clock.SameInstantRatio : 0;
        for (var events = 1L; !IsFinished; events++)
        {
            var nextTime = origin + queue.FirstTime;
            minimalRepairs?.RecordInterval(Now, nextTime);
            if (double.IsInfinity(nextTime))
            {
                neverFailingLevels = survivingLevels;
                break;
            }

            var isOverLimit = events > eventLimit;
            if (nextTime > lastTime ? isOverLimit || !layout.RunsUntilFailure : isOverLimit && IsPilot)
            {
                timeSinceOrigin = queue.FirstTime;
                HasReachedEventLimit |= isOverLimit;
                break;
            }

            ProcessEvent();
            tailStart = events == eventLimit / TailStartDivisor ? Now : tailStart;
            if (events == EventsBeforeNeverFailingCheck + table.ComponentCount || events == eventLimit)
            {
                FindNeverFailingLevels();
            }

            if (events % table.ComponentCount == 0)
            {
                queue.ShiftOrigin(timeSinceOrigin);
                origin = Now;
                timeSinceOrigin = 0;
            }

            if (cancellation.IsCancellationRequested)
            {
                return;
            }
        }

        AddReplicationToTotals();
    }

    public override void Collect(double[] groupSums) => layout.MoveTotals(totals, groupSums);

    private void Start(RandomStream random)
    {
        state.Random = random;
        queue.Fill(Sampler is null ? state.StartAtTimeZero : component => Sampler.Start(state, component));
        for (var component = 0; component < table.ComponentCount; component++)
        {
            evaluator.StageInput(component, state.RankOf(component));
        }

        origin = 0;
        timeSinceOrigin = 0;
        tailStart = double.PositiveInfinity;
        survivingLevels = thresholds.Length;
        neverFailingLevels = 0;
        contributions.Clear();
        changes.Clear();
        evaluator.Commit();
        minimalRepairs?.Start();
        RecordFailedLevels();
        while (neverFailingLevels < survivingLevels
            && layout.Query.Levels[neverFailingLevels] <= layout.Graph.Structure.Root.Bounds?.Low)
        {
            neverFailingLevels++;
        }
    }

    // Fixed times that end at the same instant are one event, so the system is never in the states between them.
    private void ProcessEvent()
    {
        timeSinceOrigin = queue.FirstTime;
        changes.Clear();
        do
        {
            var component = queue.FirstComponent;
            var previousRank = state.RankOf(component);
            var previousState = state.StateOf(component);
            var sojourn = Sampler is null ? state.TakeTransition(component) : Sampler.TakeTransition(state, component);
            queue.Reschedule(component, queue.FirstTime + sojourn);
            evaluator.StageInput(component, state.RankOf(component));
            changes.Add((component, previousRank));
            if (minimalRepairs is not null && state.RankOf(component) < previousRank)
            {
                minimalRepairs.OnComponentFailed(component, previousState, Now);
            }

            Events++;
        }
        while (origin + queue.FirstTime <= Now * Clock.SameInstantRatio && CanJoinEvent(queue.FirstComponent));
        evaluator.Commit();
        RecordFailedLevels();
    }

    private bool CanJoinEvent(int component) =>
        table.Transitions[state.NextTransitionOf(component)].Clock.IsFixed
        && !changes.Exists(change => change.Component == component);

    private void RecordFailedLevels()
    {
        while (survivingLevels > 0 && evaluator.Value < thresholds[survivingLevels - 1])
        {
            lifetimes[--survivingLevels] = Now;
            if (layout.HasCauses)
            {
                RecordCauses(survivingLevels);
            }
        }
    }

    private void RecordCauses(int level)
    {
        var causes = changes.Count > 1 ? FindSimultaneousCauses(level) : changes;
        foreach (var (component, _) in causes)
        {
            contributions.Add((layout.CauseIndex(component, level), 1.0 / causes.Count));
        }
    }

    // The causes are the changes without which the level would have held. If there are none, all changes are causes.
    private List<(int Component, int PreviousRank)> FindSimultaneousCauses(int level)
    {
        var relevant = changes.FindAll(change =>
            layout.Graph.Uses(change.Component) && change.PreviousRank != state.RankOf(change.Component));
        var critical = relevant.FindAll(change =>
        {
            evaluator.StageInput(change.Component, change.PreviousRank);
            return evaluator.EvaluateTrial() >= thresholds[level];
        });
        return critical.Count > 0 ? critical : relevant;
    }

    // An increasing φ cannot fall below its value with every component at the lowest value that it can still reach.
    private void FindNeverFailingLevels()
    {
        if (layout.Graph.Structure.Root.Monotonicity == Monotonicity.Increasing)
        {
            for (var component = 0; component < table.ComponentCount; component++)
            {
                evaluator.StageInput(component, table.LowestReachableRank(component, state.StateOf(component)));
            }

            var lowestValue = evaluator.EvaluateTrial();
            neverFailingLevels = thresholds.Take(survivingLevels).Count(threshold => threshold <= lowestValue);
        }
    }

    private void AddReplicationToTotals()
    {
        foreach (var (index, amount) in contributions)
        {
            totals[index] += amount;
        }

        Array.Fill(lifetimes, Now, 0, survivingLevels);
        layout.AddReplication(totals, lifetimes, survivingLevels, neverFailingLevels, tailStart);
    }
}
