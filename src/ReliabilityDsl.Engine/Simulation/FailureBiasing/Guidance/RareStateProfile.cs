using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>
/// The rare states of one component type, and the clocks that lead into them. Its numbers are rough, because they only
/// decide where the work is spent.
/// </summary>
internal sealed class RareStateProfile
{
    /// <summary>An outcome of a choice can count as rare up to this probability.</summary>
    public const double MaxRareOutcome = 0.25;

    // A clock is a step of the recovery if the way through it takes at most this multiple of the shortest way.
    private const double MaxDetour = 4;

    private readonly KernelComponent component;
    private readonly KernelEvent[] events;
    private readonly double horizon;

    // By state: the shortest mean time to a common state.
    private readonly double[] recoveryTimes;

    /// <param name="component">A component of the type.</param>
    /// <param name="events">The events of the model.</param>
    /// <param name="fractions">The fraction of the time in each state.</param>
    /// <param name="isRare">Which states are rare.</param>
    /// <param name="horizon">The longest time that matters.</param>
    public RareStateProfile(
        KernelComponent component, KernelEvent[] events, double[] fractions, bool[] isRare, double horizon)
    {
        this.component = component;
        this.events = events;
        this.horizon = horizon;
        Fractions = fractions;
        IsRare = isRare;
        recoveryTimes = Array.ConvertAll(isRare, each => each ? double.PositiveInfinity : 0);
        RepeatUntilStable(isRare.Length, ShortenRecovery);
        RecoveryRates = Array.ConvertAll(recoveryTimes, time => time > 0 ? 1 / Math.Min(time, horizon) : 0);
        IsForced = new bool[component.Type.Transitions.Length];
        IsLongRepair = new bool[IsForced.Length];
        HasInfantMortality = new bool[IsForced.Length];
        IsEnteredUnforced = new bool[isRare.Length];
        ClassifyClocks();
    }

    /// <summary>The rough probabilities of going from one of its states to another.</summary>
    public StateDistances Distances => field ??= new StateDistances(this);

    public KernelComponent Component => component;

    public KernelEvent[] Events => events;

    public double Horizon => horizon;

    public double[] Fractions { get; }

    public bool[] IsRare { get; }

    /// <summary>By the number of a clock: whether it is a failure whose expiries are forced.</summary>
    public bool[] IsForced { get; }

    /// <summary>By the number of a clock: whether it is a step of a recovery, and has a heavy tail.</summary>
    public bool[] IsLongRepair { get; }

    /// <summary>By the number of a clock: whether it is forced, and its hazard rate falls with age.</summary>
    public bool[] HasInfantMortality { get; }

    /// <summary>By state: whether a clock that is not forced leads into it from a common state.</summary>
    public bool[] IsEnteredUnforced { get; }

    /// <summary>By state: about the rate at which it returns to a common state. It is 0 for a common state.</summary>
    public double[] RecoveryRates { get; }

    /// <summary>The failure clocks that have a minimum time. They cannot be forced in a shorter sojourn.</summary>
    public List<KernelClock> DelayedFailures { get; } = [];

    /// <summary>Whether a transition goes into a rare state, and is no step of a recovery.</summary>
    public bool IsFailure(int from, int to, double meanTime) => IsRare[to] && (!IsRare[from]
        || component.Type.Rank[to] < component.Type.Rank[from]
        || component.States[from].Conditional.Length > 0
        || meanTime + recoveryTimes[to] > Math.Min(horizon, MaxDetour * recoveryTimes[from]));

    /// <summary>Returns about the mean time until an event occurs, which is infinite for a conditional one.</summary>
    public static double MeanWait(KernelEvent shared) =>
        shared.Clock?.Time.Mean ?? shared.Timetable?.Period?.ToDouble() / 2 ?? double.PositiveInfinity;

    public static double ProbabilityOf(KernelState state, int slot) => state.Choice?.Probabilities[slot] ?? 1;

    /// <summary>The Bellman–Ford iteration. Each pass goes both ways, so a chain of states needs only a few.</summary>
    public static void RepeatUntilStable(int stateCount, Func<int, bool> improve)
    {
        var isImproved = true;
        for (var pass = 0; pass < stateCount && isImproved; pass++)
        {
            isImproved = false;
            for (var i = 1 - stateCount; i < stateCount; i++)
            {
                isImproved |= improve(stateCount - 1 - Math.Abs(i));
            }
        }
    }

    private bool ShortenRecovery(int from)
    {
        var state = component.States[from];
        var before = recoveryTimes[from];
        var likeliest = state.Choice?.Probabilities.Max() ?? 1;
        recoveryTimes[from] = state.Clocks
            .Where((_, slot) => ProbabilityOf(state, slot) >= MaxRareOutcome * likeliest)
            .Select(clock => clock.Time.Mean + recoveryTimes[clock.To])
            .Concat(state.OnEvents.SelectMany(
                jump => jump.Choice.Targets, (jump, to) => MeanWait(events[jump.Trigger]) + recoveryTimes[to]))
            .Append(before)
            .Min();
        return recoveryTimes[from] < before;
    }

    private void ClassifyClocks()
    {
        foreach (var (from, state) in component.States.Index())
        {
            foreach (var clock in state.Clocks)
            {
                var isFailure = IsFailure(from, clock.To, clock.Time.Mean);
                IsForced[clock.Number] = isFailure && !clock.Time.IsFixed;
                IsLongRepair[clock.Number] = !isFailure && IsRare[from] && RepairSampler.HasHeavyTail(clock);
                HasInfantMortality[clock.Number] = IsForced[clock.Number] && InfantMortality.IsPresentIn(clock);
                IsEnteredUnforced[clock.To] |= isFailure && clock.Time.IsFixed && !IsRare[from];
                if (isFailure && clock.Time.Distribution.Support.Min > 0)
                {
                    DelayedFailures.Add(clock);
                }
            }
        }
    }
}
