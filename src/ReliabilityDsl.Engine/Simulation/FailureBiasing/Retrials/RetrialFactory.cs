using ReliabilityDsl.Engine.Simulation.Dependence;
using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>
/// Starts the retrials of the paths of one replication. A failure with exposure e that gets n retrials on average
/// gives each the weight of its parent times e / n. So the estimates are unbiased, however n is chosen.
/// </summary>
internal sealed class RetrialFactory(ObservedPath path, ForcingPlan plan)
{
    // More failures hardly matter while the system is down.
    private const double DownFactor = 0.1;

    // This is not a whole number, so that the replications of even the simplest model differ.
    private const double RetrialsPerChoice = 1.25;

    // The guide decides which share of a retrial's demands goes to the rare outcomes of a choice, within these limits.
    private const double MinOutcomeShare = 0.25, MaxOutcomeShare = 0.7;

    // A retrial below this demand may be ended. Its demand can be misjudged, so the rise of its weight is bounded.
    private const double RouletteDemand = 0.3, MinSurvival = 0.2;

    // These bound the work of a replication, and the memory for an interval that is far longer than expected.
    private const int MaxRetrials = 20_000;
    private const double MaxForcedCount = 256;

    // A main path starts this share of its retrials evenly, and the rest in proportion to the importance of its state.
    // That needs the guide after each of its events, so the guide must be cheap.
    private const double EvenShare = 0.3, MaxEmphasis = 1000;
    private const int MaxEmphasisSteps = 400;

    private readonly FailureCandidates candidates = new(path, plan);

    // Through a speed or a condition, a failure that has ended may have caused the later ones, so they keep demand.
    // So they do if the repaired component is likely to fail again soon.
    private readonly double minDecay = plan.Model.Nodes.Length > 0 || plan.WithInfantMortality.Length > 0 ? 0.2 : 0;

    private RandomStream random;
    private int retrialCount;

    // Systematic sampling: the next retrial starts when the expected numbers of the path have added up to this.
    private double untilNext;

    public Stack<Retrial> Pending { get; } = [];

    /// <summary>By depth of the parent: the expected number of forced retrials so far.</summary>
    public List<double> ForcedCounts { get; } = [];

    /// <summary>The integral of the importance over the time of the main paths so far, and that time.</summary>
    public (double Integral, double Time) MainImportance { get; private set; }

    /// <summary>The approximate work so far.</summary>
    public long Steps { get => field + candidates.Steps; private set => field = value - candidates.Steps; }

    public void BeginReplication(long seed)
    {
        random = new RandomStream(seed, 0);
        retrialCount = 0;
        Pending.Clear();
    }

    public void BeginPath() => untilNext = random.Uniform();

    /// <summary>Starts the retrials in which a clock expires within an interval between two instants.</summary>
    /// <param name="parent">The path, whose kernel is at the first of those instants.</param>
    /// <param name="from">The start of the interval, by the kernel's clocks.</param>
    /// <param name="length">Its length.</param>
    /// <param name="mainRate">The rate of retrials that a main path has in any state.</param>
    public void ForceClocks(Retrial parent, double from, double length, double mainRate)
    {
        var factor = parent.IsMain ? 1 : plan.FactorAt(parent.Depth);
        var forced = Limit(parent, length * (mainRate + factor * parent.Failures.RecoveryRate));

        // A main path has far more failures than retrials, and it lists them only if it starts one.
        var floor = parent.IsMain ? 0 : 1;
        var exposure = parent.IsMain ? 0 : candidates.ListClocks(from, length);
        var expected = parent.IsMain || exposure > 0 ? forced * parent.Demands.Sum : 0;
        var count = Count(expected + exposure);
        CountForced(parent.IsMain ? 0 : parent.Depth, expected);
        exposure = count > 0 && parent.IsMain ? candidates.ListClocks(from, length) : exposure;
        if (count == 0 || !candidates.Divide(parent, forced, floor))
        {
            return;
        }

        var snapshot = Save();
        var decays = new double[parent.IsMain ? 0 : parent.Depth + 1];
        for (var depth = 0; depth < decays.Length; depth++)
        {
            var isKnown = depth < parent.Depth && depth < parent.Decays.Length;
            decays[depth] = isKnown ? parent.Decays[depth] : Math.Max(exposure / (exposure + forced), minDecay);
        }

        for (var i = 0; i < count; i++)
        {
            var (failure, weightFactor, demands) = candidates.Draw(ref random);
            ref readonly var clock = ref path.Kernel.Clocks.ClocksOf(failure.Source)[failure.Slot];
            var distribution = failure.Clock!.Time;
            var hazard = random.Uniform() * distribution.HazardOver(clock.AgeAt(from), length * clock.Speed);
            var used = distribution.FindLength(clock.AgeAt(from), hazard, length * clock.Speed);
            var time = Math.Min(from + used / clock.Speed, path.NextTime);
            Pending.Push(new Retrial
            {
                Weight = parent.Weight * weightFactor,
                Demands = demands,
                FirstInstant = plan.IsReplacedAtFailure(parent) ? parent.FirstInstant : parent.Instant + 1,
                Instant = parent.Instant,
                Decays = decays,
                RareOutcomes = parent.RareOutcomes,
                Origin = parent.Origin,
                DepartureTime = parent.IsMain ? parent.Origin + time : parent.DepartureTime,
                Failures = parent.Failures.Copy(),
                Snapshot = snapshot,
                ForcedClock = (failure.Source, failure.Slot, failure.Clock, time),
            });
        }
    }

    /// <summary>
    /// Starts the retrials in which a choice of the last instant has a rare outcome. They repeat that instant, and take
    /// the place of the parent for the rest of its life. After the start, a main path is replaced only for a while.
    /// </summary>
    /// <param name="parent">The path, which has not yet taken note of the instant.</param>
    /// <param name="log">The choices.</param>
    /// <param name="snapshot">The kernel before the instant, or null for the start.</param>
    /// <returns>The fraction of the parent's demands that the retrials have taken over.</returns>
    public double ForceOutcomes(Retrial parent, ChoiceLog log, KernelSnapshot? snapshot)
    {
        var leavesMain = parent.IsMain && snapshot is not null;
        var exposure = candidates.ListOutcomes(log);
        var share = parent.IsMain ? 1 : Math.Clamp(candidates.ShareOfImportance(), MinOutcomeShare, MaxOutcomeShare);

        // The number of choices in a path is not known in advance. So each gets less than the one before.
        share *= Math.Pow(ForcingPlan.TailRatio, Math.Max(parent.RareOutcomes + 1 - plan.Order, 0));
        share /= ++parent.ChoiceCount;
        var forced = Limit(parent, RetrialsPerChoice * share);
        var count = Count(forced * parent.Demands.Sum + exposure);
        CountForced(depth: 0, parent.IsMain ? forced * parent.Demands.Sum : 0);
        count = count > 0 && candidates.Divide(parent, forced, exposureFactor: 1) ? count : 0;
        for (var i = 0; i < count; i++)
        {
            var (failure, weightFactor, demands) = candidates.Draw(ref random);
            Pending.Push(new Retrial
            {
                Weight = parent.Weight * weightFactor,
                Demands = demands,
                FirstInstant = leavesMain ? parent.Instant + 1 : parent.FirstInstant,
                Instant = parent.Instant,
                Depth = parent.Depth,
                Decays = parent.Decays,
                RareOutcomes = parent.RareOutcomes + 1,
                Origin = parent.Origin,
                DepartureTime = leavesMain ? parent.Origin + path.Kernel.Clocks.Now : parent.DepartureTime,
                Failures = parent.Failures.Copy(),
                Snapshot = snapshot,
                ForcedOutcomes = log.Replace(failure.Slot, failure.Outcome),
            });
        }

        return parent.IsMain ? 0 : Math.Min(forced, share);
    }

    /// <summary>Plays Russian roulette with a retrial that is hardly wanted, and returns whether it survives.</summary>
    public bool Survives(Retrial retrial)
    {
        var probability = Math.Clamp(retrial.Demands.Sum / RouletteDemand, MinSurvival, 1);
        retrial.Weight /= probability;
        retrial.Demands *= 1 / probability;
        return probability == 1 || random.Uniform() < probability;
    }

    /// <inheritdoc cref="RepairSampler.RenewExponential"/>
    public void RenewRepairs(Retrial retrial) => RepairSampler.RenewExponential(path.Kernel, retrial, ref random);

    /// <inheritdoc cref="RepairSampler.Redraw"/>
    public double RedrawLongRepairs() => RepairSampler.Redraw(path.Kernel, plan, ref random);

    /// <summary>Returns the importance of the state of a main path, or 1 if all its states count alike.</summary>
    public double EvaluateImportance()
    {
        if (!plan.Guide.DependsOnCommonStates || plan.Guide.Steps > MaxEmphasisSteps)
        {
            return 1;
        }

        Steps += plan.Guide.Steps;
        return plan.Guide.Evaluate(path.States, parts: []);
    }

    /// <summary>Returns the factor on the rate of retrials for an interval of a main path.</summary>
    public double Emphasise(double importance, double length)
    {
        MainImportance = (MainImportance.Integral + importance * length, MainImportance.Time + length);
        return plan.MeanImportance > 0
            ? EvenShare + (1 - EvenShare) * Math.Min(importance / plan.MeanImportance, MaxEmphasis)
            : 1;
    }

    public KernelSnapshot Save()
    {
        Steps += SimulationKernel.StepsPerEvent + path.States.Length;
        return path.Kernel.Save();
    }

    private double Limit(Retrial parent, double forced)
    {
        var factor = path.Value < plan.Threshold ? DownFactor : 1;
        return retrialCount < MaxRetrials || parent.IsMain
            ? Math.Min(factor * forced, MaxForcedCount / parent.Demands.Sum)
            : 0;
    }

    private void CountForced(int depth, double expected)
    {
        while (ForcedCounts.Count <= depth)
        {
            ForcedCounts.Add(0);
        }

        ForcedCounts[depth] += expected;
    }

    private int Count(double expected)
    {
        untilNext -= expected;
        var count = untilNext < 0 ? (int)Math.Ceiling(-untilNext) : 0;
        untilNext += count;
        retrialCount += count;
        return count;
    }
}
