using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation.Estimation;
using ReliabilityDsl.Engine.Simulation.Paths;

namespace ReliabilityDsl.Engine.Simulation.Experiments;

/// <summary>Runs from time zero that are looked at, at the question's times. Between those, each component moves on its own.</summary>
internal sealed class TransientExperiment : TimePointExperiment
{
    private const int PilotEvents = 1_000_000;

    private readonly ProcessTable chains;
    private readonly double[] times;

    public TransientExperiment(TimePointTotalsLayout layout, Measure[] measures, ProcessTable chains, CancellationToken cancellation)
        : base(layout, measures)
    {
        (this.chains, times) = (chains, Array.ConvertAll(Scope.When.TimePoints, time => time.ToDouble()));

        // A pilot that is cut short tells the number of events by how far it came.
        var pilot = new TimedRunner(layout, chains, times is [.., var last] ? [0, last] : [0]) { MostEvents = PilotEvents };
        pilot.Run(new RandomStream(0, 0), cancellation);
        var events = pilot.Reach > 0 ? pilot.Events * times[^1] / pilot.Reach : pilot.Events;
        StepsPerReplication = 10 + SimulationState.StepsPerStay * (chains.Processes.Length + Math.Max(chains.EventRate * times.LastOrDefault(), events))
            + (10 + pilot.Work / 2.0) * times.Length;
    }

    public override double StepsPerReplication { get; }

    public override ReplicationRunner CreateRunner() => new TimedRunner(Layout, chains, times);

    protected override DetectionLimits ResolutionAt(int moment)
    {
        var hazards = chains.Processes.Distinct().ToDictionary(chain => chain, chain => chains.HighestHazard(chain, times[moment]));
        return new(1, Array.ConvertAll(chains.Processes, chain => hazards[chain]));
    }

    private sealed class TimedRunner : ReplicationRunner
    {
        private readonly double[] times, due;
        private readonly int width;
        private readonly SimulationState walkers;
        private readonly ObservationRecorder recorder;
        private readonly ComponentPosition[] positions;
        private readonly TransitionFrequencyEstimator? frequencies;
        private double now;

        public TimedRunner(TimePointTotalsLayout layout, ProcessTable chains, double[] times)
        {
            (this.times, width, walkers, recorder) = (times, layout.TotalCount, new SimulationState(chains), new ObservationRecorder(layout, times.Length));
            (due, positions) = (new double[chains.Processes.Length], new ComponentPosition[chains.Processes.Length]);
            if (layout.Needs.HasFlag(RequiredQuantities.FailureFrequencies))
            {
                frequencies = new TransitionFrequencyEstimator(chains, walkers, times.LastOrDefault());
                recorder.Frequency = (component, jump) => frequencies.At(component, jump, now);
            }
        }

        public long MostEvents { get; init; } = long.MaxValue;

        /// <summary>The time at which a run was cut short, or zero.</summary>
        public double Reach { get; private set; }

        public long Work => recorder.Evaluator.Steps + (frequencies?.Work ?? 0);

        public override void Run(RandomStream random, CancellationToken cancellation)
        {
            walkers.Random = random;
            for (var component = 0; component < due.Length; component++)
            {
                due[component] = walkers.StartAtZero(component);
                frequencies?.Start(component);
            }

            for (var moment = 0; moment < times.Length && !cancellation.IsCancellationRequested; moment++)
            {
                now = times[moment];
                for (var component = 0; component < due.Length; component++)
                {
                    while (due[component] <= now * Clock.SameInstant)
                    {
                        frequencies?.Leave(component, due[component]);
                        due[component] += walkers.Jump(component);
                        if ((++Events & Patience) == 0 && (cancellation.IsCancellationRequested || Events > MostEvents))
                        {
                            Reach = due[component];
                            return;
                        }
                    }

                    positions[component] = walkers.PositionOf(component);
                }

                recorder.Origin = moment * width;
                recorder.Observe(positions, 1);
                recorder.AddStates(positions, 1);
            }
        }

        public override void Collect(double[] group) => recorder.MoveTo(group);
    }
}
