using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.SamplePaths;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.SteadyState;

/// <summary>
/// One of the three runners for time averages, with its costs in steps. Short pilot replications count the steps, so
/// every machine makes the same choice. The constants were found by experience.
/// </summary>
/// <param name="CreateRunner">Creates the runner for one thread.</param>
/// <param name="StartSteps">The cost of starting a replication.</param>
/// <param name="EventSteps">The cost of one event.</param>
internal sealed record TimeAveragingMethod(
    Func<ObservationWindow, SteadyStateRunner> CreateRunner, double StartSteps, double EventSteps)
{
    private const int ShortPilotEvents = 200;
    private const int LongPilotEvents = 4000;

    // A window of this length holds one observation and no event.
    private const double Instant = 1e-300;

    // The joint state table is also read after an interruption, and that must not take long.
    private const double MaxCollectSteps = 5e7;

    // These are costs per event. The event-driven runner is always chosen if it is this cheap.
    private const double CheapEventSteps = 150;
    private const double MinSamplingSteps = 30;
    private const double MaxSamplingSteps = 300;

    /// <summary>The extra cost of collecting one batch of replications.</summary>
    public double CollectSteps { get; private init; }

    /// <summary>The time between observations, or zero if the system is observed continuously.</summary>
    public double SamplingInterval { get; private init; }

    /// <param name="layout">The totals to record.</param>
    /// <param name="table">The processes of the components.</param>
    /// <param name="maxTableSteps">The acceptable cost of reading a full joint state table for every group.</param>
    /// <param name="cancellation">Stops the pilot replications.</param>
    public static TimeAveragingMethod Choose(
        TimePointTotalsLayout layout, ProcessTable table, double maxTableSteps, CancellationToken cancellation)
    {
        const double SojournSteps = SimulationState.StepsPerSojourn;
        var rate = table.EventRate;
        var count = table.ComponentCount;
        var oneObservation = new SystematicSamplingRunner(layout, table, new(0, Instant), interval: 1);
        var observationSteps = 1 + SojournSteps * count + CountSteps(oneObservation, cancellation);

        // A loss needs a new random order of the components for each observation, which a table cannot give.
        var hasLosses = layout.LossOffset >= 0;
        var collectSteps = JointStateTableRunner.CountJointStates(layout, table) * observationSteps;
        if (!hasLosses && collectSteps <= Math.Min(maxTableSteps / GroupTotals.MaxGroups, MaxCollectSteps))
        {
            var startSteps = MeasureExperiment.OverheadSteps + SojournSteps * count;
            return new(window => new JointStateTableRunner(layout, table, window), startSteps, SojournSteps)
            {
                CollectSteps = collectSteps,
            };
        }

        // To be as precise as the event-driven runner, sampling needs about one observation per short sojourn.
        var denseSamplingSteps = rate > 0 ? observationSteps * MedianOfMaxRates(table) / rate : 0;
        var samplingSteps = Math.Clamp(denseSamplingSteps, MinSamplingSteps, MaxSamplingSteps);
        if (layout.JointOffset < 0 && rate > 0)
        {
            var modules = RedundantModuleFinder.Find(layout, table);
            var steps = EstimateEventSteps(layout, table, modules, cancellation);
            var hasTrials = hasLosses || layout.ConditionedComponents.Length > 0;

            // The silent events of a module that is often critical do not make up for the trials of all its members.
            var acceptable = Math.Max(CheapEventSteps, denseSamplingSteps);
            bool IsAcceptableWithoutModules() => EstimateEventSteps(layout, table, [], cancellation) <= acceptable;
            if (!hasTrials || steps <= Math.Max(MinSamplingSteps, denseSamplingSteps)
                || (steps <= acceptable && (modules.Length == 0 || IsAcceptableWithoutModules())))
            {
                SteadyStateRunner CreateEventDriven(ObservationWindow window) =>
                    new EventDrivenRunner(layout, table, window, modules);
                var eventSteps = SojournSteps + Math.Log2(count) + steps;
                return new(CreateEventDriven, observationSteps, eventSteps);
            }
        }

        var interval = observationSteps / samplingSteps / rate;
        SteadyStateRunner Create(ObservationWindow window) =>
            new SystematicSamplingRunner(layout, table, window, interval);
        return new(Create, observationSteps, samplingSteps + SojournSteps) { SamplingInterval = interval };
    }

    private static double MedianOfMaxRates(ProcessTable table)
    {
        double[] rates = [.. table.Processes.Where(x => x.EventRate > 0).Select(x => x.MaxTransitionRate).Order()];
        return rates[rates.Length / 2];
    }

    /// <summary>Returns the cost of evaluation for one event of the <see cref="EventDrivenRunner"/>.</summary>
    private static double EstimateEventSteps(
        TimePointTotalsLayout layout, ProcessTable table, RedundantModule[] modules, CancellationToken cancellation)
    {
        var rate = table.EventRate;
        double StepsFor(double events) =>
            CountSteps(new EventDrivenRunner(layout, table, new(0, events / rate), modules), cancellation);

        var startSteps = StepsFor(0);
        var steps = (StepsFor(ShortPilotEvents) - startSteps) / ShortPilotEvents;

        // The expensive events may be few, so a cheap result is checked with a longer pilot.
        return steps < CheapEventSteps ? (StepsFor(LongPilotEvents) - startSteps) / LongPilotEvents : steps;
    }

    // The first replication also initialises every gate, so only the second one is counted.
    private static double CountSteps(SteadyStateRunner pilot, CancellationToken cancellation)
    {
        pilot.Run(new RandomStream(0, 0), cancellation);
        var stepsBefore = pilot.Steps;
        pilot.Run(new RandomStream(0, 1), cancellation);
        return pilot.Steps - stepsBefore;
    }
}
