using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.EventKernel;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>The warm-up that a model needs.</summary>
/// <param name="TimeScale">About the time that its slowest dependent component needs to forget its state.</param>
/// <param name="Needed">The warm-up that it needs.</param>
/// <param name="Affordable">The same, or less if that would take too much work.</param>
internal sealed record WarmupChoice(double TimeScale, double Needed, double Affordable);

/// <summary>
/// Chooses a warm-up. It starts from the sojourn times of the model. Pilot replications then correct those for speeds
/// and waiting, and lengthen the warm-up until a quarter of it passes the <see cref="WarmupCheck"/>. The pilots have
/// their own seeds, so the choice depends only on the model. The factors were found by experience.
/// </summary>
internal sealed class WarmupPilot(DependentTotalsLayout layout, KernelPilot cost, SimulationOptions options)
{
    public const double WarmupInTimeScales = 12;

    private const double SafetyFactor = 4, Growth = 2;
    private const int Replications = 32, MaxRounds = 100;

    // The limits on the events in all pilots, and in the warm-up of one replication.
    private const double MaxPilotEvents = 6e6, PilotEventsPerComponent = 3000;
    private const double MaxWarmupEvents = 1e6, WarmupEventsPerComponent = 1000;
    private const double MaxWarmup = 1e150;

    // A time whose length-biased mean is below this multiple of its mean is narrow. Cycles of such times keep their
    // phase, so the random delays of their groups must cover more of them.
    private const double NarrowRatio = 1.1, NarrowFactor = 4;

    private readonly KernelModel model = layout.Model;

    public WarmupChoice Choose()
    {
        var size = model.Components.Length;
        var longest = Math.Min((MaxWarmupEvents + WarmupEventsPerComponent * size) / cost.EventRate, MaxWarmup);
        var eventsLeft = MaxPilotEvents + PilotEventsPerComponent * size;
        var timeScale = FindTimeScale([]);

        // Exponential events alone have no time scale of their own, but the components that they move need one.
        var warmup = WarmupInTimeScales * (timeScale > 0 ? timeScale : ShortestMean());

        // An intervention can stop repairs, and then the group needs a whole lifetime to reach its steady state.
        var variants = layout.Variants.FindAll(each =>
            each.Variant.Holds.Length > 0 && AbsorptionCheck.Applies(each.Variant.Model));
        var load = 1 + variants.Sum(each => each.Size) / Math.Max(size, 1);
        if (load * Replications * (warmup * cost.EventRate + size) > eventsLeft / SafetyFactor)
        {
            variants.Clear();
            load = 1;
        }

        // A given warm-up needs no pilots, because the replications themselves check it.
        var rounds = options.Warmup is null ? MaxRounds : 0;
        for (var round = 0; round < rounds && warmup is > 0 and < MaxWarmup; round++)
        {
            var start = layout.CommonPeriod.TransientEnd + warmup / SafetyFactor;
            var length = layout.CommonPeriod.RoundUp(warmup);
            var period = new AveragingPeriod(start + length, start, length, length);
            if (load * Replications * (period.Horizon * cost.EventRate + size) > eventsLeft)
            {
                break;
            }

            var totals = Run(new PilotExperiment(layout, variants, period), round);
            eventsLeft -= load * (totals.Events + Replications * size);
            timeScale = FindTimeScale(Array.ConvertAll(totals.Sums, sums => WarmupCheck.AddPeriods(layout, sums)));
            var passes = new WarmupCheck(layout, totals.Sums).FindProblem(WarmupCheck.PilotSignificance) is null;
            var tested = warmup;
            warmup = Math.Max(passes ? warmup : Growth * warmup, WarmupInTimeScales * timeScale);
            if (passes && warmup < Growth * tested)
            {
                break;
            }
        }

        return new WarmupChoice(timeScale, warmup, Math.Min(warmup, longest));
    }

    /// <summary>Returns the time scale of a state whose sojourns last for about this time.</summary>
    public static double ScaleOf(KernelState state, double time) =>
        time * (Array.Exists(state.Clocks, IsNarrow) ? NarrowFactor : 1);

    public static double ScaleOf(KernelClock clock) =>
        clock.Time.Distribution.LengthBiasedMean * (IsNarrow(clock) ? NarrowFactor : 1);

    private static bool IsNarrow(KernelClock clock) =>
        clock.Time.Distribution.LengthBiasedMean < NarrowRatio * clock.Time.Mean;

    private double ShortestMean() => model.Clocks.Select(clock => clock.Time.Mean).DefaultIfEmpty().Min();

    private GroupTotals Run(PilotExperiment experiment, int round)
    {
        var settings = new ReplicationSettings(Seed: long.MinValue + round)
        {
            Threads = options.Threads,
            Cancellation = options.Cancellation,
        };
        var totals = new GroupTotals(Replications);
        new ReplicationScheduler(experiment, new ReplicationPlan(experiment, Replications), settings)
            .Extend(totals, Replications, Replications);
        options.Cancellation.ThrowIfCancellationRequested();
        return totals;
    }

    private double FindTimeScale(double[][] totals) => Enumerable.Max<double>(
    [
        cost.AbsorptionTime,
        .. model.Components.Where(each => !model.CanStartStationary(each)).Select(each => FindTimeScale(each, totals)),
        .. model.Events.Select(each => each.Clock is { Time.IsExponential: false } clock ? ScaleOf(clock) : 0),
        .. model.Events.Select(each => each.Timetable?.Period?.ToDouble() ?? 0),
        .. model.Inputs.Select(FindTimeScale),
        .. model.Resources.Select(each => each.LeadTime?.Distribution.LengthBiasedMean ?? 0),
    ]);

    // A calendar that only φ reads leaves no trace. One that a speed, a condition or a storage reads does.
    private double FindTimeScale(KernelInput input, int index) => input switch
    {
        KernelStorage storage => storage.TurnoverTime,
        KernelCalendar { Changes.Period: { } period }
            when model.Storages.Length > 0 || !model.InputLeaves[index].IsEmpty => period.ToDouble() / SafetyFactor,
        _ => 0,
    };

    // A component forgets its past when it returns to a state without memory. So the longest such state does not count.
    private double FindTimeScale(KernelComponent component, double[][] totals)
    {
        double sum = 0, longestWithoutMemory = 0;
        foreach (var (index, state) in component.States.Index())
        {
            var (time, entries) = WarmupCheck.SumState(layout, totals, component, index);
            var isObserved = entries >= Jackknife.MinObservations && !state.IsAbsorbing;
            var scale = ScaleOf(state, Math.Max(state.CoveringSojournTime, isObserved ? time / entries : 0));
            sum += scale;
            if (!state.IsTransient && Array.TrueForAll(state.Clocks, clock => clock.Time.IsExponential))
            {
                longestWithoutMemory = Math.Max(longestWithoutMemory, scale);
            }
        }

        return sum - longestWithoutMemory;
    }

    /// <summary>Runs the main path and some variants, without comparing them.</summary>
    private sealed class PilotExperiment(
        DependentTotalsLayout layout, List<RecordedVariant> variants, AveragingPeriod period) : Experiment
    {
        public override int TotalCount => TimeAverageRunner.CountTotals(layout);

        // Each group has one replication, so the cost divides nothing.
        public override double StepsPerReplication => 1;

        public override ReplicationRunner CreateRunner() =>
            new TimeAverageRunner(layout, variants, period, comparedFraction: 0);
    }
}
