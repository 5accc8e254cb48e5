using System.Runtime.InteropServices;
using ReliabilityDsl.Engine.Simulation.Dependence;
using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>A failure that can be forced on a path.</summary>
/// <param name="Source">The component or the event.</param>
/// <param name="Slot">The slot of its clock, or the index of its choice in the instant.</param>
/// <param name="Outcome">The outcome of the choice, or −1 for a clock.</param>
/// <param name="To">The state to which it leads, or −1.</param>
/// <param name="Exposure">The expected number of such failures: a cumulative hazard, or a probability.</param>
internal readonly record struct FailureCandidate(int Source, int Slot, int Outcome, int To, double Exposure)
{
    /// <summary>The clock whose effect it has, or null for a choice.</summary>
    public KernelClock? Clock { get; init; }
}

/// <summary>Lists the failures that can be forced on a path, and divides the retrials among them.</summary>
internal sealed class FailureCandidates(ObservedPath path, ForcingPlan plan)
{
    // Up to this number of rare outcomes in an instant, the guide is evaluated for each.
    private const int MaxEvaluatedOutcomes = 24;

    // A path that the guide wants less than this has left its cut sets.
    private const double NegligibleDemand = 1e-4;

    private readonly List<(int Component, int To, double Probability)> chances = [];
    private readonly List<FailureCandidate> candidates = [];
    private readonly List<StrategyValues> shares = [];
    private readonly List<double> cumulativeCounts = [];
    private readonly double[] parts = new double[plan.Guide.MemberCount];
    private double forcing, floor;
    private StrategyValues demands;

    /// <summary>The approximate work so far.</summary>
    public long Steps { get; private set; }

    private SimulationKernel Kernel => path.Kernel;

    /// <summary>Lists the forced clocks that run in an interval, and returns the sum of their exposures.</summary>
    public double ListClocks(double from, double length)
    {
        candidates.Clear();
        var total = 0.0;
        for (var source = 0; source < plan.States.IsForced.Length; source++)
        {
            var clocks = Kernel.Clocks.ClocksOf(source);
            for (var slot = 0; slot < clocks.Length; slot++)
            {
                ref readonly var clock = ref clocks[slot];
                if (clock is { Definition: not null, Speed: > 0 })
                {
                    total += AddClock(source, slot, clock.Definition, clock.AgeAt(from), length * clock.Speed);
                }
            }
        }

        return total;
    }

    /// <summary>Lists the rare outcomes of the last instant, and returns the sum of their probabilities.</summary>
    public double ListOutcomes(ChoiceLog log)
    {
        candidates.Clear();
        var total = 0.0;
        foreach (var (index, component, choice) in log.Open)
        {
            foreach (var (outcome, isRare) in plan.States.FindRareOutcomes(choice)!.Index())
            {
                var to = outcome < choice.Targets.Length ? choice.Targets[outcome] : KernelClock.None;
                total += Add(new(component, index, outcome, to, isRare ? choice.Probabilities[outcome] : 0));
            }
        }

        return total;
    }

    /// <summary>Returns about the share of the path's importance that lies in the listed failures.</summary>
    public double ShareOfImportance()
    {
        var importance = plan.Guide.Evaluate(path.States, parts);
        var listed = 0.0;
        for (var index = 0; index < candidates.Count; index++)
        {
            listed += candidates[index].Exposure * ImportanceAfter(index, importance);
        }

        Steps += plan.Guide.Steps;
        return listed > 0 ? listed / (listed + importance) : 0;
    }

    /// <summary>Divides the retrials of a path among the listed failures. Returns false if there are none.</summary>
    /// <param name="parent">The path.</param>
    /// <param name="forcedCount">The expected number of retrials for a demand of 1.</param>
    /// <param name="exposureFactor">The further retrials for each unit of exposure. At 1, no weight can grow.</param>
    public bool Divide(Retrial parent, double forcedCount, double exposureFactor)
    {
        demands = parent.Demands;
        forcing = forcedCount;
        floor = exposureFactor;
        FindShares(parent);
        cumulativeCounts.Clear();
        var sum = 0.0;
        for (var i = 0; i < candidates.Count; i++)
        {
            cumulativeCounts.Add(sum += CountOf(i));
        }

        return sum > 0;
    }

    /// <summary>Draws the failure of one retrial, with the factor of its weight and with its demands.</summary>
    public (FailureCandidate Failure, double WeightFactor, StrategyValues Demands) Draw(ref RandomStream random)
    {
        var index = random.Choose(CollectionsMarshal.AsSpan(cumulativeCounts));
        var count = CountOf(index);
        var exposure = candidates[index].Exposure;
        var wanted = demands * (shares[index] * forcing + StrategyValues.All(floor * exposure));
        return (candidates[index], exposure / count, wanted * (1 / count));
    }

    private double CountOf(int index) => forcing * (demands * shares[index]).Sum + floor * candidates[index].Exposure;

    // If the clocks of a choice run alike, each has its share of the hazard rate, whichever the path has chosen.
    private double AddClock(int source, int slot, KernelClock running, double age, double length)
    {
        var isForced = plan.States.IsForced[source];
        var state = source < path.States.Length ? Kernel.Model.Components[source].States[path.States[source]] : null;
        if (state?.CanChooseLate != true && !isForced[running.Number])
        {
            return 0;
        }

        Steps += running.Time.IsExponential ? 1 : SimulationKernel.StepsPerEvent / 2;
        var exposure = running.Time.HazardOver(age, length);
        if (state?.CanChooseLate != true)
        {
            return Add(new(source, slot, KernelClock.None, running.To, exposure) { Clock = running });
        }

        var total = 0.0;
        foreach (var (index, clock) in state.Clocks.Index())
        {
            var share = isForced[clock.Number] ? state.Choice!.Probabilities[index] : 0;
            total += Add(new(source, slot, KernelClock.None, clock.To, share * exposure) { Clock = clock });
        }

        return total;
    }

    private double Add(FailureCandidate candidate)
    {
        if (!(candidate.Exposure > 0))
        {
            return 0;
        }

        candidates.Add(candidate);
        return candidate.Exposure;
    }

    private void FindShares(Retrial parent)
    {
        var isGuided = parent.Demands.Guided > NegligibleDemand * parent.Demands.Sum;
        var importance = isGuided ? plan.Guide.Evaluate(path.States, parts) : 0;
        var looksAhead = plan.LooksAhead && !parent.IsMain && path.Value >= plan.Threshold
            && parent.Failures.Entries.Count + 1 >= plan.Guide.SmallestSize;
        var critical = default(StrategyValues);
        var total = default(StrategyValues);
        var isCritical = new bool[candidates.Count];
        shares.Clear();
        foreach (var (index, each) in candidates.Index())
        {
            var duration = 1 / (parent.Failures.RecoveryRate + RateOf(each));
            var guided = isGuided ? each.Exposure * ImportanceAfter(index, importance) * duration : 0;
            isCritical[index] = looksAhead && IsNewlyCritical(each);
            shares.Add(new(guided, isCritical[index] || IsRelated(parent, each) ? each.Exposure : 0, 1));
            total += shares[index];
            critical += shares[index] * (isCritical[index] ? 1 : 0);
        }

        Steps += isGuided ? plan.Guide.Steps : 0;
        Steps += candidates.Count * (looksAhead ? SimulationKernel.StepsPerEvent : 3);
        foreach (var (index, each) in candidates.Index())
        {
            // The two simple strategies give half of their retrials to the failures that would fail the system.
            double Share(double own, double all, double ofCritical) =>
                ofCritical > 0 ? (own / all + (isCritical[index] ? own / ofCritical : 0)) / 2 : own / all;
            var (guided, proportional, _) = shares[index];
            var balanced = Share(1, total.Balanced, critical.Balanced);
            shares[index] = new(
                double.IsNormal(total.Guided) ? guided / total.Guided : balanced,
                total.Proportional > 0 ? Share(proportional, total.Proportional, critical.Proportional) : balanced,
                balanced);
        }
    }

    private bool IsEvent(FailureCandidate failure) => failure.Source >= path.States.Length;

    private double RateOf(FailureCandidate failure) => 1 / plan.States.Horizon
        + (failure.To == KernelClock.None ? 0 : plan.States.Profiles[failure.Source].RecoveryRates[failure.To]);

    private bool IsRelated(Retrial parent, FailureCandidate failure)
    {
        for (var i = 0; i < parent.Failures.Entries.Count && !IsEvent(failure); i++)
        {
            var source = parent.Failures.Entries[i].Source;
            if (source < path.States.Length && !plan.Guide.MayFailTogether(source, failure.Source))
            {
                return false;
            }
        }

        return true;
    }

    // A failure that is a cut set by itself would otherwise take half of the retrials at every depth.
    private bool IsNewlyCritical(FailureCandidate failure)
    {
        if (IsEvent(failure) || failure.To == KernelClock.None || plan.Guide.IsSinglePoint(failure.Source, failure.To))
        {
            return false;
        }

        return path.TryMove(failure.Source, failure.To) < plan.Threshold;
    }

    private double ImportanceAfter(int index, double importance)
    {
        var failure = candidates[index];
        chances.Clear();
        if (IsEvent(failure))
        {
            AddListeners(failure.Source - path.States.Length);
        }
        else if (failure.Outcome != KernelClock.None && candidates.Count <= MaxEvaluatedOutcomes)
        {
            // The choices before this one keep their outcomes, and those after it are drawn again.
            chances.AddRange(
                from each in candidates.Skip(index)
                where each.To != KernelClock.None && (each == failure || each.Slot > failure.Slot)
                select (each.Source, each.To, each == failure ? 1 : each.Exposure));
        }
        else
        {
            var (component, _, _, to, _) = failure;
            return importance + (to < 0 ? 0 : plan.Guide.GainOf(component, path.States[component], to, parts));
        }

        Steps += plan.Guide.Steps;
        return plan.Guide.Evaluate(path.States, parts: [], CollectionsMarshal.AsSpan(chances));
    }

    private void AddListeners(int index)
    {
        foreach (var listener in Kernel.Model.Events[index].Listeners)
        {
            var jumps = Kernel.Model.Components[listener].States[path.States[listener]].OnEvents;
            var choice = Array.Find(jumps, jump => jump.Trigger == index)?.Choice;
            for (var i = 0; i < choice?.Targets.Length; i++)
            {
                chances.Add((listener, choice.Targets[i], choice.Probabilities[i]));
            }
        }
    }
}
