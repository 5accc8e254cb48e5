using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.EventKernel;
using ReliabilityDsl.Engine.Simulation.FirstFailure;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>Estimates the lifetime measures of a model with dependency groups.</summary>
internal sealed class DependentLifetimeExperiment : MeasureExperiment
{
    private const long BaseEventLimit = 1_000_000;

    // The limit grows with the model, so that a replication without repairs always ends before it.
    private const int ExtraEventsPerState = 10;

    private const int MaxPilotReplications = 32;
    private const long MaxPilotEvents = 1_000_000;

    // The hazard rate of the system counts as constant after this many of the longest sojourn that has a memory.
    private const double SettlingSojourns = 10;

    private readonly LifetimeTotalsLayout layout;
    private readonly KernelModels models;
    private readonly KernelModel model;
    private readonly bool hasExponentialTail;

    public DependentLifetimeExperiment(LifetimeTotalsLayout layout, Measure[] measures, SimulationOptions options)
        : base(layout.Query, layout.Graph, measures)
    {
        this.layout = layout;
        models = new KernelModels(Query.System, layout.Graph);
        model = models.GetMain([]);
        EventLimit = options.Tuning?.EventLimit
            ?? BaseEventLimit + ExtraEventsPerState * model.Components.Sum(component => (long)component.States.Length);

        var pilot = KernelPilot.Run(model, layout.Graph, double.PositiveInfinity, options.Cancellation);
        var settlingEvents = SettlingSojourns * pilot.EventRate * FindLongestMemory();
        hasExponentialTail = !model.Components.SelectMany(each => each.States).Any(s => s.IsTransient || s.IsAbsorbing)
            && LifetimeRunner.TailStartDivisor * settlingEvents <= EventLimit;
        StepsPerReplication = OverheadSteps + (SimulationKernel.StepsPerEvent + pilot.EvaluationSteps)
            * (2 * model.Components.Length + EstimateEvents(pilot, options.Cancellation));
    }

    /// <summary>The number of events after which a replication is censored.</summary>
    public long EventLimit { get; }

    public override int TotalCount => layout.TotalCount;

    public override double StepsPerReplication { get; }

    public override ReplicationRunner CreateRunner() => new DependentLifetimeRunner(layout, model, EventLimit);

    public override List<Result> Estimate(double[][] sums)
    {
        var jackknife = new Jackknife(sums.Length);
        var quantities = CreateQuantities(sums, jackknife);
        return EstimateAll(jackknife, (key, timeIndex) => key.Measure.LifetimeFormula!(quantities, key, timeIndex));
    }

    public override IEnumerable<string> CreateNotes(double[][] sums) =>
        CreateQuantities(sums, new Jackknife(0)).DescribeExtrapolations();

    protected override bool IsUnused(int component) => !models.CanCauseFailure(component);

    private SimulatedLifetimeQuantities CreateQuantities(double[][] sums, Jackknife jackknife) =>
        new(layout, sums, jackknife, tailPilot: null)
        {
            EventLimit = EventLimit,
            HasExponentialTail = hasExponentialTail,
            CanCauseFailure = models.CanCauseFailure,
        };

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
        var runner = new DependentLifetimeRunner(layout, model, EventLimit) { IsPilot = true };
        var count = 0;
        do
        {
            runner.Run(new RandomStream(0, count++), cancellation);
        }
        while (count < MaxPilotReplications && runner.Events < MaxPilotEvents);

        // A pilot stops at the event limit, but a real replication continues at least to the last time.
        var eventsToLastTime = runner.Events >= EventLimit ? pilot.EventRate * layout.Times.LastOrDefault() : 0;
        return Math.Max(runner.Events, eventsToLastTime) / count;
    }
}
