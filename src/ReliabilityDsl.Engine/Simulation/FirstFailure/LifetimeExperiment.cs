using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.SamplePaths;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.FirstFailure;

/// <summary>
/// Estimates lifetime measures from replications that start at time 0, and end when φ has fallen below every level.
/// The limits on events were chosen to keep a simulation within seconds.
/// </summary>
internal sealed class LifetimeExperiment : MeasureExperiment
{
    private const long MinEventLimit = 10_000;
    private const long MaxEventLimit = 1_000_000;
    private const long MaxSettlingEvents = 30_000_000;
    private const long EventsOfAllReplications = 200_000_000;

    // The limit grows with the model, so that a replication without repairs always ends before it.
    private const int ExtraEventsPerTransition = 10;

    private const int MaxPilotReplications = 32;
    private const long MaxPilotEvents = 1_000_000;
    private const int StepsPerEvent = 3;

    private readonly LifetimeTotalsLayout layout;
    private readonly ProcessTable table;
    private readonly double settlingEvents;
    private readonly Lazy<LifetimeTailPilot> tailPilot;

    public LifetimeExperiment(
        LifetimeTotalsLayout layout, Measure[] measures, ProcessTable table, SimulationOptions options)
        : base(layout.Query, layout.Graph, measures)
    {
        this.layout = layout;
        this.table = table;
        settlingEvents = SettlingTime.CountEvents(table);
        tailPilot = new(() => new LifetimeTailPilot(layout, table));
        EventLimit = options.Tuning?.EventLimit ?? ChooseEventLimit(options.Runs ?? 1);
        StepsPerReplication = EstimateSteps(options.Cancellation);
    }

    /// <summary>The number of events after which a replication is censored.</summary>
    public long EventLimit { get; }

    public override int TotalCount => layout.TotalCount;

    public override double StepsPerReplication { get; }

    public override ReplicationRunner CreateRunner() => new LifetimeRunner(layout, table, EventLimit);

    public override List<Result> Estimate(double[][] sums)
    {
        var jackknife = new Jackknife(sums.Length);
        var quantities = CreateQuantities(sums, jackknife);
        return EstimateAll(jackknife, (key, timeIndex) => key.Measure.LifetimeFormula!(quantities, key, timeIndex));
    }

    public override IEnumerable<string> CreateNotes(double[][] sums) =>
        CreateQuantities(sums, new Jackknife(0)).DescribeExtrapolations();

    private SimulatedLifetimeQuantities CreateQuantities(double[][] sums, Jackknife jackknife) =>
        new(layout, sums, jackknife, tailPilot.Value)
        {
            EventLimit = EventLimit,
            CanCauseFailure = component => !IsUnused(component) && Query.TypeOf(component).StatePairs.Length > 0,
            HasExponentialTail =
                SettlingTime.IsErgodic(table) && LifetimeRunner.TailStartDivisor * settlingEvents <= EventLimit,
        };

    // More replications may lower the limit only while the components still settle before the tail starts, because the
    // exponential tail then adds no bias. A slowly ageing component raises the limit, if its life can be simulated.
    private long ChooseEventLimit(long replications)
    {
        var wanted = Math.Max(EventsOfAllReplications / replications, LifetimeRunner.TailStartDivisor * settlingEvents);
        var limit = SettlingTime.IsErgodic(table) ? Math.Clamp(wanted, MinEventLimit, MaxEventLimit) : MaxEventLimit;
        return (long)Math.Ceiling(Math.Max(limit, settlingEvents <= MaxSettlingEvents ? settlingEvents : 0))
            + ExtraEventsPerTransition * table.Processes.Sum(process => (long)process.TransitionCount);
    }

    private double EstimateSteps(CancellationToken cancellation)
    {
        var pilot = new LifetimeRunner(layout, table, EventLimit) { IsPilot = true };
        var count = 0;
        do
        {
            pilot.Run(new RandomStream(0, count++), cancellation);
        }
        while (count < MaxPilotReplications && pilot.Events + pilot.Steps / StepsPerEvent < MaxPilotEvents);

        // A pilot stops at the event limit, but a real replication continues at least to the last time.
        var eventsToLastTime = pilot.HasReachedEventLimit ? table.EventRate * layout.Times.LastOrDefault() / count : 0;
        var events = Math.Max(pilot.Events / count, eventsToLastTime);
        return OverheadSteps + StepsPerEvent * (table.ComponentCount + events) + pilot.Steps / count;
    }
}
