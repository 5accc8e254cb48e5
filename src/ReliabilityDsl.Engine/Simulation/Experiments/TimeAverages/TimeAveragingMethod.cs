using ReliabilityDsl.Engine.Simulation.Estimation;
using ReliabilityDsl.Engine.Simulation.Paths;

namespace ReliabilityDsl.Engine.Simulation.Experiments.TimeAverages;

/// <summary>A way to take time averages, with what it costs in steps. Short pilots count those, so no machine chooses otherwise.</summary>
internal sealed record TimeAveragingMethod(Func<ObservationWindow, SteadyStateRunner> Runner, double StartSteps, double EventSteps)
{
    private const int PilotEvents = 200;

    // A table is read when a run is interrupted too, which must not take long.
    private const double MostCollectSteps = 5e7;

    // For each event: what is never too much for following it, and the least and most that inspections may take.
    private const double CheapTracking = 150, LeastInspection = 30, MostInspection = 300;

    /// <summary>For each batch of runs.</summary>
    public double CollectSteps { get; private init; }

    /// <summary>The time between inspections; zero if every instant counts.</summary>
    public double Spacing { get; private init; }

    /// <param name="layout">What is recorded.</param>
    /// <param name="chains">The components.</param>
    /// <param name="tableSteps">What reading a full table for every group may cost in all.</param>
    /// <param name="cancellation">Ends the pilots.</param>
    public static TimeAveragingMethod Choose(TimePointTotalsLayout layout, ProcessTable chains, double tableSteps, CancellationToken cancellation)
    {
        double WorkOf(SteadyStateRunner pilot)
        {
            // The first run also sets up every gate.
            pilot.Run(new RandomStream(0, 0), cancellation);
            var before = pilot.Work;
            pilot.Run(new RandomStream(0, 1), cancellation);
            return pilot.Work - before;
        }

        var (rate, count, path) = (chains.EventRate, chains.Processes.Length, SimulationState.StepsPerStay);
        var look = 1 + path * count + WorkOf(new SystematicSamplingRunner(layout, chains, new ObservationWindow(0, 1e-300), 1));
        var collect = JointStateTableRunner.Entries(layout, chains) * look;
        if (collect <= Math.Min(tableSteps / GroupTotals.MaxGroups, MostCollectSteps))
        {
            return new(window => new JointStateTableRunner(layout, chains, window), 10 + path * count, path) { CollectSteps = collect };
        }

        // To miss as little as tracking does, inspections must be as close as the short stays are short.
        double[] rates = [.. chains.Processes.Where(chain => chain.EventRate > 0).Select(chain => chain.FastestRate).Order()];
        var thorough = rate > 0 ? look * rates[rates.Length / 2] / rate : 0;
        if (layout.Joint < 0 && rate > 0)
        {
            double Tracked(double events) => WorkOf(new EventDrivenRunner(layout, chains, new ObservationWindow(0, events / rate)));
            var start = Tracked(0);
            var steps = (Tracked(PilotEvents) - start) / PilotEvents;

            // In a large model the events that touch much may be few, so a pilot that is cheap goes on for longer.
            steps = steps < CheapTracking && count > PilotEvents ? (Tracked(20 * PilotEvents) - start) / (20 * PilotEvents) : steps;
            if (steps <= Math.Max(CheapTracking, thorough) || layout.Probed.Length == 0)
            {
                return new(window => new EventDrivenRunner(layout, chains, window), look, path + Math.Log2(count) + steps);
            }
        }

        var inspection = Math.Clamp(thorough, LeastInspection, MostInspection);
        var spacing = look / inspection / rate;
        return new(window => new SystematicSamplingRunner(layout, chains, window, spacing), look, inspection + path) { Spacing = spacing };
    }
}
