using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.FirstFailure;

/// <summary>
/// The lifetime experiment of independent components. The limits on events were chosen to keep a simulation within
/// seconds.
/// </summary>
internal sealed class LifetimeExperiment : CensoredExperiment
{
    private const long MinEventLimit = 10_000;
    private const long MaxEventLimit = 1_000_000;
    private const long MaxSettlingEvents = 30_000_000;
    private const long EventsOfAllReplications = 200_000_000;
    private const int StepsPerEvent = 3;

    private readonly ProcessTable table;
    private readonly double settlingEvents;
    private readonly Lazy<LifetimeTailPilot> tailPilot;

    public LifetimeExperiment(
        LifetimeTotalsLayout layout, Measure[] measures, ProcessTable table, SimulationOptions options)
        : base(layout, measures)
    {
        this.table = table;
        settlingEvents = SettlingTime.CountEvents(table);
        tailPilot = new(() => new LifetimeTailPilot(layout, table));
        EventLimit = options.Tuning?.EventLimit ?? ChooseEventLimit(options.Runs ?? 1);
        HasExponentialTail =
            SettlingTime.IsErgodic(table) && LifetimeRunner.TailStartDivisor * settlingEvents <= EventLimit;
        StepsPerReplication = EstimateSteps(options.Cancellation);
    }

    public override double StepsPerReplication { get; }

    protected override LifetimeTailPilot TailPilot => tailPilot.Value;

    public override ReplicationRunner CreateRunner() => new LifetimeRunner(Layout, table, EventLimit);

    protected override bool CanCauseFailure(int cause) => !IsUnused(cause) && Query.TypeOf(cause).StatePairs.Length > 0;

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
        var pilot = new LifetimeRunner(Layout, table, EventLimit) { IsPilot = true };
        var count = 0;
        do
        {
            pilot.Run(new RandomStream(0, count++), cancellation);
        }
        while (count < MaxPilotReplications && pilot.Events + pilot.Steps / StepsPerEvent < MaxPilotEvents);

        // A pilot stops at the event limit, but a real replication continues at least to the last time.
        var eventsToLastTime = pilot.HasReachedEventLimit ? table.EventRate * Layout.Times.LastOrDefault() / count : 0;
        var events = Math.Max(pilot.Events / count, eventsToLastTime);
        return OverheadSteps + StepsPerEvent * (table.ComponentCount + events) + pilot.Steps / count;
    }
}
