using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.EventKernel;
using ReliabilityDsl.Engine.Simulation.FirstFailure;
using ReliabilityDsl.Engine.Simulation.SamplePaths;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>Runs the kernel from time 0 until the system has fallen below every level, or never can.</summary>
internal sealed class DependentLifetimeRunner : ReplicationRunner
{
    // The search for levels that can never fail comes after this many instants, and again each time that they double.
    private const int InstantsBeforeNeverFailingCheck = 1000;

    // The origin of time moves after this many instants, plus one for each component.
    private const int InstantsPerOrigin = 64;

    private readonly LifetimeTotalsLayout layout;
    private readonly long eventLimit;
    private readonly ObservedPath path;
    private readonly Reachability reachability;
    private readonly double[] thresholds, lifetimes, totals;

    // The causes in this replication. They are added to the totals only if it is not cancelled.
    private readonly List<(int Index, double Share)> causes = [];

    // These count levels from the lowest: those that have not failed yet, and those that can never fail.
    private int survivingLevels, neverFailingLevels;
    private double origin;

    public DependentLifetimeRunner(LifetimeTotalsLayout layout, KernelModel model, long eventLimit)
    {
        this.layout = layout;
        this.eventLimit = eventLimit;
        path = new ObservedPath(model, layout.Graph, layout.Query.Levels, isCoupled: false);
        reachability = new Reachability(path.Kernel);
        thresholds = new LevelThresholds(layout.Graph, layout.Query.Levels).Thresholds;
        lifetimes = new double[thresholds.Length];
        totals = new double[layout.TotalCount];
    }

    /// <summary>Whether the event limit also applies before the last time of the reliability.</summary>
    public bool IsPilot { get; init; }

    private double Now => origin + path.Kernel.Clocks.Now;

    public override void Run(RandomStream random, CancellationToken cancellation)
    {
        Start(KernelRandom.DrawSeed(ref random));
        var lastTime = layout.Times.LastOrDefault() * Clock.SameInstantRatio;
        var tailStart = double.PositiveInfinity;
        var nextCheck = InstantsBeforeNeverFailingCheck + (long)path.States.Length;
        for (var instants = 1L; survivingLevels > neverFailingLevels; instants++)
        {
            var nextTime = origin + path.NextTime;
            var isOverLimit = instants > eventLimit;
            neverFailingLevels = double.IsInfinity(nextTime) ? survivingLevels : neverFailingLevels;
            if (nextTime > lastTime ? isOverLimit || !layout.RunsUntilFailure : isOverLimit && IsPilot)
            {
                break;
            }

            if (cancellation.IsCancellationRequested)
            {
                return;
            }

            if (double.IsFinite(nextTime))
            {
                Step(instants);
            }

            tailStart = instants == eventLimit / LifetimeRunner.TailStartDivisor ? Now : tailStart;
            if (instants == nextCheck)
            {
                FindNeverFailingLevels();
                nextCheck *= 2;
            }
        }

        Array.Fill(lifetimes, Now, 0, survivingLevels);
        causes.ForEach(cause => totals[cause.Index] += cause.Share);
        layout.AddReplication(totals, lifetimes, survivingLevels, neverFailingLevels, tailStart);
    }

    public override void Collect(double[] groupSums) => layout.MoveTotals(totals, groupSums);

    private void Start(long seed)
    {
        path.Start(seed);
        origin = 0;
        survivingLevels = thresholds.Length;
        causes.Clear();
        RecordFailedLevels();
        var lowest = layout.Graph.Structure.Root.Bounds?.Low;
        neverFailingLevels = layout.Query.Levels.Take(survivingLevels).Count(level => level <= lowest);
    }

    private void Step(long instants)
    {
        path.Step();
        Events = path.Kernel.Events;
        RecordFailedLevels();
        if (path.Kernel.Model.CanShiftOrigin && instants % (InstantsPerOrigin + path.States.Length) == 0)
        {
            origin = Now;
            path.Kernel.Clocks.ShiftOrigin();
        }
    }

    private void RecordFailedLevels()
    {
        while (survivingLevels > 0 && path.Value < thresholds[survivingLevels - 1])
        {
            lifetimes[--survivingLevels] = Now;
            if (layout.HasCauses)
            {
                var found = path.FindCauses(thresholds[survivingLevels]);
                found.ForEach(cause => causes.Add((layout.CauseIndex(cause, survivingLevels), 1.0 / found.Count)));
            }
        }
    }

    // An increasing φ cannot fall below its value with every component at the lowest value that it can still reach.
    private void FindNeverFailingLevels()
    {
        var components = path.Kernel.Model.Components;
        var isMoving = reachability.FindMovingComponents();
        var changingInputs = path.Kernel.Model.Inputs
            .Where((input, index) => path.Kernel.Inputs.MayChange(index) && layout.Graph.Uses(input.Variable))
            .ToList();
        if (changingInputs.Count == 0
            && !components.Where((each, index) => isMoving[index] && layout.Graph.Uses(each.SystemIndex)).Any())
        {
            neverFailingLevels = survivingLevels;
        }
        else if (layout.Graph.Structure.Root.Monotonicity == Monotonicity.Increasing)
        {
            for (var index = 0; index < components.Length; index++)
            {
                path.Evaluator.StageInput(components[index].SystemIndex, reachability.FindLowestRank(index));
            }

            changingInputs.ForEach(input => path.Evaluator.StageInput(input.Variable, rank: 0));
            var lowestValue = path.Evaluator.EvaluateTrial();
            neverFailingLevels = thresholds.Take(survivingLevels).Count(threshold => threshold <= lowestValue);
        }
    }
}
