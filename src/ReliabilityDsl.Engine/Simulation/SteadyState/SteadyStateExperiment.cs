using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.SteadyState;

/// <summary>
/// Estimates steady-state measures as time averages from the warm-up to the horizon. The constants that choose the
/// default length of a replication were found by experience.
/// </summary>
internal sealed class SteadyStateExperiment : TimePointExperiment
{
    private const int TargetReplications = 1000;

    // A replication has at least this many events, and its events cost at least this many times as much as its start.
    private const int MinEvents = 50;
    private const int MinEventsToStartRatio = 4;

    // This warm-up removes the small bias of an approximate start.
    private const double WarmupFraction = 0.05;

    // A sojourn counts as long if this many of them fill a replication.
    private const int LongSojournsPerReplication = 10;

    // Reading the joint state tables may cost this many default simulations, or this many steps per requested event.
    private const int TableCostInDefaultSimulations = 5;
    private const int TableStepsPerEvent = 10;

    private readonly TimeAveragingMethod method;
    private readonly DetectionLimits limits;
    private readonly Lazy<OutputTailPilot> tailPilot;

    public SteadyStateExperiment(
        TimePointTotalsLayout layout, Measure[] measures, ProcessTable table, SimulationOptions options)
        : base(layout, measures)
    {
        var rate = table.EventRate;
        var requestedEvents = rate * options.Runs * options.Horizon ?? 0;
        var maxTableSteps =
            Math.Max(TableCostInDefaultSimulations * DefaultSteps, TableStepsPerEvent * requestedEvents);
        method = TimeAveragingMethod.Choose(layout, table, maxTableSteps, options.Cancellation);
        Averaging = options.Tuning?.Averaging ?? ChooseAveragingPeriod(table, options);
        StepsPerReplication = method.StartSteps
            + rate * (Averaging.Warmup * SimulationState.StepsPerSojourn + Averaging.Length * method.EventSteps);

        tailPilot = new(() => new OutputTailPilot(layout, Array.ConvertAll(table.Processes, DescribeStates)));
        var longSojourn = Averaging.Length / LongSojournsPerReplication;
        limits = new(Averaging.CorrelationTime, Array.ConvertAll(table.Processes, process => process.EventRate))
        {
            MinLongSojournProbability = table.Processes
                .Where((_, component) => layout.Graph.Uses(component))
                .Aggregate(1.0, (product, process) => product * process.MinProbabilityOfLongSojourn(longSojourn)),
            UnobservedEventsInTime = time => new UnobservedEventBound(layout.Graph, table, Averaging.Length, time),
        };
    }

    public AveragingPeriod Averaging { get; }

    /// <summary>Whether any component changes its state in the steady state.</summary>
    public bool HasEvents => limits.TotalTransitionRate > 0;

    public override double StepsPerReplication { get; }

    public override double StepsToCollect => TotalCount + method.CollectSteps;

    public override ReplicationRunner CreateRunner() => method.CreateRunner(new(Averaging.Warmup, Averaging.Length));

    protected override DetectionLimits DetectionLimitsAt(int timeIndex) => limits;

    protected override double? EstimateUnobservedMean(int timeIndex, Func<double, double> function, double weight) =>
        tailPilot.Value.UnobservedMean(function, weight, Averaging.Length);

    // Systematic sampling observes at most one sojourn in each interval.
    private StateOccurrence DescribeStates(SimulatedProcess process) => new(
        process.TimeFractions,
        Array.ConvertAll(process.CoveringSojournTimes, time => 1 / Math.Max(time, method.SamplingInterval)));

    private AveragingPeriod ChooseAveragingPeriod(ProcessTable table, SimulationOptions options)
    {
        var correlationTime = table.Processes.Select(process => process.CorrelationTime).DefaultIfEmpty().Max();
        var defaultLength = ChooseDefaultLength(table.EventRate, correlationTime, options.Runs);
        var warmupFraction = Array.Exists(table.Processes, process => process.HasApproximateStart) ? WarmupFraction : 0;
        var warmup = options.Warmup ?? warmupFraction * (options.Horizon ?? defaultLength);
        var length = options.Horizon - warmup ?? defaultLength;
        return new AveragingPeriod(
            options.Horizon ?? warmup + length,
            warmup,
            length,
            Math.Min(Math.Max(correlationTime, method.SamplingInterval), length));
    }

    // A replication starts in the steady state, so its length affects only the efficiency. If it cannot be longer than
    // the correlation time, many short replications give more information than a few longer ones.
    private double ChooseDefaultLength(double eventRate, double correlationTime, long? replications)
    {
        if (eventRate == 0)
        {
            return 1;
        }

        var shortest = Math.Max(MinEventsToStartRatio * method.StartSteps / method.EventSteps, MinEvents) / eventRate;
        var affordable = DefaultSteps / (replications ?? TargetReplications) / method.EventSteps / eventRate;
        var useAffordable = affordable > correlationTime || replications is not null;
        return RoundToTwoDigits(useAffordable ? Math.Max(affordable, shortest) : shortest);
    }
}
