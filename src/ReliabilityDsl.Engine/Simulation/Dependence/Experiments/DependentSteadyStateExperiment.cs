using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.EventKernel;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>
/// Estimates the steady state of a model with dependency groups, as time averages after a warm-up. The constants that
/// choose the default length of a replication were found by experience.
/// </summary>
internal sealed class DependentSteadyStateExperiment : DependentExperiment
{
    private const int TargetReplications = 1000;

    // The period is at least as long as the warm-up, and this many times as long if the default work allows it.
    private const double WantedLengthInWarmups = 4;


    // A warm-up that the user shortens by this factor is too short, unless the period is so many times longer.
    private const double ShortWarmupRatio = 4, HarmlessLengthRatio = 100;

    private readonly WarmupChoice recommended;
    private readonly double comparedFraction;

    public DependentSteadyStateExperiment(DependentTotalsLayout layout, Measure[] measures, SimulationOptions options)
        : base(layout, measures)
    {
        var pilot = KernelPilot.Run(layout.Model, layout.Graph, double.PositiveInfinity, options.Cancellation);
        recommended = new WarmupPilot(layout, pilot, options).Choose();
        var eventSteps = KernelStepsPerEvent + pilot.EvaluationSteps;
        comparedFraction = ChooseComparedFraction(pilot);

        var stepsPerWarmupTime = pilot.EventRate * eventSteps;
        var stepsPerTime = stepsPerWarmupTime + pilot.EventRate * comparedFraction * ObservationSteps(pilot);
        Averaging = options.Tuning?.Averaging ?? ChooseAveragingPeriod(options, pilot, stepsPerTime);
        StepsPerReplication = StartSteps + ObservationSteps(pilot) + pilot.EventsBeforeRest * eventSteps
            + Averaging.Warmup * stepsPerWarmupTime + Averaging.Length * stepsPerTime;
    }

    public AveragingPeriod Averaging { get; }

    public override int TotalCount => TimeAverageRunner.CountTotals(Layout);

    public override double StepsPerReplication { get; }

    public override ReplicationRunner CreateRunner() =>
        new TimeAverageRunner(Layout, Layout.Variants, Averaging, comparedFraction);

    public override IEnumerable<string> CreateWarnings(double[][] sums)
    {
        var transientEnd = Layout.CommonPeriod.TransientEnd;
        var needed = transientEnd + recommended.Needed;
        var isShortened = Averaging.Warmup < transientEnd + recommended.Needed / ShortWarmupRatio
            && Averaging.Length < HarmlessLengthRatio * needed;
        var reason = new WarmupCheck(Layout, SelectCompleted(sums)).FindProblem(WarmupCheck.FinalSignificance)
            ?? (isShortened
                ? FormattableString.Invariant($"the model needs about {needed:G2} to forget its start")
                : null);
        var warning = FormattableString.Invariant(
            $"the warm-up of {Averaging.Warmup:G3} may be too short, because {reason}; ")
            + "the standard errors do not include that; use simulate with a longer --warmup, or use --at";
        return base.CreateWarnings(sums).Concat(reason is null ? [] : [warning]);
    }

    protected override double[] SelectTotals(double[] sums, int timeIndex) => WarmupCheck.AddPeriods(Layout, sums);

    protected override ObservationScale FindScale(double[][] totals, int timeIndex)
    {
        var missed = Layout.Model.Components
            .Where(component => Layout.Models.AffectsSystem(component.SystemIndex))
            .SelectMany(component => component.States.Select((_, state) => BoundMissedTime(totals, component, state)))
            .DefaultIfEmpty()
            .Max();

        // While a component is in a rare state, the transitions of any other may be failures.
        var maxEntries = Layout.Model.Components
            .Select(each => each.States.Select((_, state) => Occupation(totals, each, state).Entries).Sum())
            .DefaultIfEmpty()
            .Max();
        var totalTime = totals.Sum(each => AverageReader.WeightOf(Layout, each));
        return new ObservationScale(Averaging.CorrelationTime, FailureWeight: 1)
        {
            MissedWeight = missed,
            MissedFailures = missed > 0 ? 1 + missed * maxEntries / totalTime : 0,
        };
    }

    private (double Time, double Entries) Occupation(double[][] totals, KernelComponent component, int state) =>
        WarmupCheck.SumState(Layout, totals, component, state);

    // The variation between groups does not show a state with only a few visits, such as one long outage among many
    // short ones. The bound is the standard deviation of a Poisson number of visits, and at least one visit.
    private double BoundMissedTime(double[][] totals, KernelComponent component, int state)
    {
        var definition = component.States[state];
        var (time, entries) = Occupation(totals, component, state);
        var sojourn = definition switch
        {
            { Clocks.Length: > 0 } => Math.Min(definition.CoveringSojournTime, Averaging.Length),
            { IsAbsorbing: true } => Averaging.Length,
            _ => Averaging.CorrelationTime,
        };
        var visits = Math.Max(entries, time / sojourn);
        var isRare = visits < Jackknife.MinObservations && !definition.IsTransient;
        return isRare ? sojourn * Math.Sqrt(Math.Max(visits, 1)) : 0;
    }

    private AveragingPeriod ChooseAveragingPeriod(SimulationOptions options, KernelPilot pilot, double stepsPerTime)
    {
        var common = Layout.CommonPeriod;
        var wanted = common.TransientEnd + RoundToTwoDigits(recommended.Affordable);
        var warmup = options.Warmup ?? Math.Min(wanted, options.Horizon / 2 ?? double.PositiveInfinity);
        var length = options.Horizon is { } horizon
            ? common.RoundDown(horizon - warmup)
            : common.RoundUp(ChooseLength(warmup, stepsPerTime, options.Runs));

        // What a given horizon leaves over after whole common periods is added to the warm-up.
        warmup = common.Length > 0 ? Math.Max(options.Horizon - length ?? 0, warmup) : warmup;

        // After absorption, a whole replication is one observation.
        var independent = Layout.Model.IndependentProcesses.Processes.Select(process => process.CorrelationTime);
        var isAbsorbed = Layout.Model.HasTransientStates || pilot.AbsorptionTime > 0;
        var correlationTime = isAbsorbed || stepsPerTime == 0 || recommended.TimeScale == 0
            ? length
            : Math.Min(independent.Append(recommended.TimeScale).Max(), length);
        return new AveragingPeriod(options.Horizon ?? warmup + length, warmup, length, correlationTime);
    }

    private double ChooseLength(double warmup, double stepsPerTime, long? replications)
    {
        if (stepsPerTime == 0)
        {
            return warmup > 0 ? warmup : 1;
        }

        var affordable = Math.Max(DefaultSteps / (replications ?? TargetReplications), StartSteps) / stepsPerTime;
        var longest = DefaultSteps / GroupTotals.MaxGroups / stepsPerTime;
        return RoundToTwoDigits(Math.Max(affordable, Math.Clamp(longest, warmup, WantedLengthInWarmups * warmup)));
    }
}
