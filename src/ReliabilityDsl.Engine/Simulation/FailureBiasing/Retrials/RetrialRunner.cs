using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.Dependence;
using ReliabilityDsl.Engine.Simulation.EventKernel;
using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>Runs one main path in each replication, and then all its retrials and theirs.</summary>
internal sealed class RetrialRunner : ReplicationRunner
{
    // The origin of time moves when the clocks show this multiple of the shortest time.
    private const double MaxTimeRatio = 1e7;

    // A retrial with more instants than this counts as one that never ends.
    private const long MaxInstants = 100_000;

    // The groups of dependent components start within this fraction of the warm-up.
    private const double DelayFraction = 1.0 / 3;

    private readonly RareTotalsLayout layout;
    private readonly ForcingPlan plan;
    private readonly ObservedPath path;
    private readonly ChoiceLog choices;
    private readonly RareRecorder recorder;
    private readonly InfantMortality infantMortality;
    private readonly double maxTime;
    private double windowStart, windowEnd;
    private long starts;

    public RetrialRunner(RareTotalsLayout layout, ForcingPlan plan)
    {
        this.layout = layout;
        this.plan = plan;
        path = new ObservedPath(plan.Model, layout.Graph, layout.Levels, isCoupled: false);
        choices = new ChoiceLog(plan.Model, plan.States);
        path.Kernel.Chooser = choices.Choose;
        Factory = new RetrialFactory(path, plan);
        recorder = new RareRecorder(layout, path);
        infantMortality = new InfantMortality(path.Kernel, plan);
        maxTime = plan.Model.CanShiftOrigin ? MaxTimeRatio * plan.ShortestTime : double.PositiveInfinity;
    }

    public RetrialFactory Factory { get; }

    /// <summary>Receives the clocks that expire, if it is set.</summary>
    public HashSet<KernelClock>? ExpiredClocks { get; init; }

    /// <summary>The approximate work so far.</summary>
    public long Steps => 2 * SimulationKernel.StepsPerEvent * (Kernel.Events + starts * (path.States.Length + 1))
        + path.Evaluator.Steps + Factory.Steps + infantMortality.Steps;

    private SimulationKernel Kernel => path.Kernel;

    private bool IsDown => path.Value < plan.Threshold;

    public override void Run(RandomStream random, CancellationToken cancellation)
    {
        windowStart = plan.Window.Start * (plan.Window.HasRandomStart ? 1 + random.Uniform() : 1);
        windowEnd = windowStart + plan.Window.Length;
        choices.Seed(KernelRandom.DrawSeed(ref random));
        Factory.BeginReplication(KernelRandom.DrawSeed(ref random));
        recorder.BeginReplication(windowStart, windowEnd);
        Factory.Pending.Push(new Retrial { Demands = plan.Mixture });
        while (Factory.Pending.TryPop(out var next) && !cancellation.IsCancellationRequested)
        {
            Factory.BeginPath();
            var goesOn = next.Snapshot is null ? Start(next, KernelRandom.DrawSeed(ref random)) : Resume(next);
            while (goesOn && !cancellation.IsCancellationRequested)
            {
                goesOn = Advance(next);
            }
        }

        Events = Kernel.Events;
        if (!cancellation.IsCancellationRequested)
        {
            recorder.EndReplication();
        }
    }

    public override void Collect(double[] groupSums) => recorder.Collect(groupSums);

    // Each of the methods that carry out an instant returns whether the path goes on.
    private bool Start(Retrial main, long seed)
    {
        starts++;
        choices.BeginInstant(main.ForcedOutcomes, onlyStatic: plan.Window.IsOpenEnded);
        path.Start(seed, layout.IsSteadyState ? DelayFraction * windowStart : null);
        if (choices.Open.Count > 0)
        {
            Factory.ForceOutcomes(main, choices, snapshot: null);
        }

        main.Instant = 0;
        main.Failures.Follow(Kernel, plan.States, instant: 0, isRare: false);

        // In the steady state, a failure that is there at the start belongs to a retrial from before the window.
        if (plan.Window.IsOpenEnded && main.Failures.Entries.Any(IsForced))
        {
            main.SilentFrom = 0;
        }

        return !choices.HasDrawnRareOutcome && Observe(main, wasDown: !layout.IsLifetime);
    }

    private bool IsForced(ActiveFailures.Entry entry) => entry.Source >= path.States.Length
        || !plan.States.Profiles[entry.Source].IsEnteredUnforced[path.States[entry.Source]];

    private bool Resume(Retrial retrial)
    {
        path.Restore(retrial.Snapshot!);
        if (retrial.ForcedClock is var (source, slot, effect, time))
        {
            WaitUntil(retrial, time);
            Factory.RenewRepairs(retrial);
            Kernel.Clocks.ForceExpiry(source, slot, effect);
        }

        return Step(retrial, isFirst: true);
    }

    private bool Advance(Retrial current)
    {
        var end = windowEnd - current.Origin;
        var lastTime = windowEnd * Clock.SameInstantRatio - current.Origin;
        var isFollowed = plan.Window.IsOpenEnded && (!current.IsMain || (current.IsSilent && layout.IsSteadyState));
        var since = current.IsMain ? current.SilentFrom : current.FirstInstant;
        if (isFollowed && (double.IsInfinity(path.NextTime) || current.Instant - since > MaxInstants))
        {
            recorder.AddUnfinished();
            return false;
        }

        if (!current.IsSilent)
        {
            recorder.AddInterval(current);
            ForceClocks(current, isFollowed ? path.NextTime : Math.Min(path.NextTime, end));
        }

        if (path.NextTime > lastTime && !isFollowed)
        {
            recorder.EndPath(current, double.PositiveInfinity);
            return false;
        }

        WaitUntil(current, path.NextTime);
        return Step(current, isFirst: false);
    }

    private void ForceClocks(Retrial current, double to)
    {
        var from = Kernel.Clocks.Now;
        if (!current.IsMain)
        {
            Factory.ForceClocks(current, from, Math.Max(to - from, 0), mainRate: 0);
            return;
        }

        from = Math.Max(from, windowStart - current.Origin);
        var importance = from < to ? Factory.EvaluateImportance() : 0;
        while (from < to)
        {
            var (rate, duration) = plan.Window.RateAt(current.Origin + from);
            duration = Math.Min(duration, infantMortality.FindDuration(from));
            var until = from + duration > from ? Math.Min(from + duration, to) : to;
            var emphasis = Factory.Emphasise(importance * infantMortality.Evaluate(from, until - from), until - from);
            Factory.ForceClocks(current, from, until - from, emphasis * rate);
            from = until;
        }
    }

    private void WaitUntil(Retrial current, double time)
    {
        Kernel.Clocks.WaitUntil(time);
        if (time > maxTime)
        {
            current.Origin += time;
            Kernel.Clocks.ShiftOrigin();
        }
    }

    private bool Step(Retrial current, bool isFirst)
    {
        var canForce = !current.IsSilent && (!current.IsMain || current.Origin + Kernel.Clocks.Now >= windowStart);
        var snapshot = canForce && plan.States.HasRareTransitionOutcomes ? Factory.Save() : null;
        var wasDown = IsDown;
        choices.BeginInstant(isFirst ? current.ForcedOutcomes : []);
        path.Step();
        var instant = current.Instant + 1;
        var hasForcedClock = HasForcedClockExpired();
        if (hasForcedClock && !isFirst)
        {
            var from = plan.IsReplacedAtFailure(current) ? current.FirstInstant : instant;
            current.SilentFrom = Math.Min(current.SilentFrom, from);
        }

        // The instant is recorded first, because the trials for new retrials overwrite its moves.
        var before = snapshot is not null && !current.IsSilent && choices.Open.Count > 0 ? current.Copy() : null;
        if (choices.HasDrawnRareOutcome && !current.IsSilent)
        {
            current.SilentFrom = current.IsMain ? instant : current.FirstInstant;
        }

        current.Instant = instant;
        var isRare = isFirst || hasForcedClock || choices.HasDrawnRareOutcome;
        current.Failures.Follow(Kernel, plan.States, instant, isRare);
        var goesOn = Observe(current, wasDown);
        if (isFirst && plan.HasLongRepairs)
        {
            current.Weight *= Factory.RedrawLongRepairs();
            current.Failures.Summarise(Kernel, plan.States);
        }

        if (before is not null)
        {
            current.Demands *= 1 - Factory.ForceOutcomes(before, choices, snapshot);
            current.ChoiceCount++;
        }

        current.SilentFrom = current.Failures.Latest < current.SilentFrom ? Retrial.NotSilent : current.SilentFrom;
        if (!current.IsSilent && !current.IsMain)
        {
            var isShallower = current.Failures.Depth < current.Depth;
            current.UpdateDepth();
            goesOn = goesOn && (!isShallower || Factory.Survives(current));
        }

        return goesOn && current.Failures.Latest >= current.FirstInstant && current.SilentFrom > current.FirstInstant;
    }

    private bool HasForcedClockExpired()
    {
        var hasExpired = false;
        foreach (var (source, clock) in Kernel.Expired)
        {
            hasExpired |= plan.States.IsForced[source][clock.Number];
            ExpiredClocks?.Add(clock);
        }

        return hasExpired;
    }

    private bool Observe(Retrial current, bool wasDown)
    {
        if (!IsDown || wasDown)
        {
            return true;
        }

        if (!current.IsSilent)
        {
            recorder.AddFailure(current);
        }

        if (layout.IsLifetime)
        {
            recorder.EndPath(current, current.Origin + Kernel.Clocks.Now);
        }

        return !layout.IsLifetime;
    }
}
