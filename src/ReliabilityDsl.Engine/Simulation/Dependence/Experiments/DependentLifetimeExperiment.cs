using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.EventKernel;
using ReliabilityDsl.Engine.Simulation.FirstFailure;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>The lifetime experiment of a model with dependency groups.</summary>
internal sealed class DependentLifetimeExperiment : CensoredExperiment
{
    private const long BaseEventLimit = 1_000_000;

    // The hazard rate of the system counts as constant after this many of the longest sojourn that has a memory.
    private const double SettlingSojourns = 10;

    private readonly KernelModels models;
    private readonly KernelModel model;

    public DependentLifetimeExperiment(LifetimeTotalsLayout layout, Measure[] measures, SimulationOptions options)
        : base(layout, measures)
    {
        models = new KernelModels(Query.System, layout.Graph);
        model = models.GetMain([]);
        EventLimit = options.Tuning?.EventLimit
            ?? BaseEventLimit + ExtraEventsPerTransition * model.Components.Sum(each => (long)each.States.Length);

        var pilot = KernelPilot.Run(model, layout.Graph, double.PositiveInfinity, options.Cancellation);
        var settlingEvents = SettlingSojourns * pilot.EventRate * FindLongestMemory();
        HasExponentialTail = !model.Components.SelectMany(each => each.States).Any(s => s.IsTransient || s.IsAbsorbing)
            && LifetimeRunner.TailStartDivisor * settlingEvents <= EventLimit;
        StepsPerReplication = OverheadSteps + (SimulationKernel.StepsPerEvent + pilot.EvaluationSteps)
            * (2 * model.Components.Length + EstimateEvents(pilot, options.Cancellation));
    }

    public override double StepsPerReplication { get; }

    public override ReplicationRunner CreateRunner() => new DependentLifetimeRunner(Layout, model, EventLimit);

    protected override bool IsUnused(int component) => !models.CanCauseFailure(component);

    protected override bool CanCauseFailure(int cause) => models.CanCauseFailure(cause);

    // A component that goes through several states ages, even if none has a memory. Only its longest is left out.
    private double FindLongestMemory() => model.Components
        .SelectMany(component => component.States.Select(state => state.CoveringSojournTime).OrderDescending().Skip(1))
        .Concat(model.Clocks.Where(clock => !clock.Time.IsExponential).Select(clock => clock.Time.Mean))
        .Concat(model.Timetables.Select(each => each.TransientEnd + (each.Period?.ToDouble() ?? 0)))
        .Concat(model.Storages.Select(storage => storage.TurnoverTime))
        .DefaultIfEmpty()
        .Max();

    private double EstimateEvents(KernelPilot pilot, CancellationToken cancellation)
    {
        var runner = new DependentLifetimeRunner(Layout, model, EventLimit) { IsPilot = true };
        var count = 0;
        do
        {
            runner.Run(new RandomStream(0, count++), cancellation);
        }
        while (count < MaxPilotReplications && runner.Events < MaxPilotEvents);

        // A pilot stops at the event limit, but a real replication continues at least to the last time.
        var eventsToLastTime = runner.Events >= EventLimit ? pilot.EventRate * Layout.Times.LastOrDefault() : 0;
        return Math.Max(runner.Events, eventsToLastTime) / count;
    }
}
