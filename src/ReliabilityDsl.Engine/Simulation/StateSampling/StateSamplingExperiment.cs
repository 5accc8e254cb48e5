using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.SamplePaths;
using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Engine.Simulation.StateSampling;

/// <summary>
/// Estimates measures by state sampling (non-sequential Monte Carlo). A replication samples one state vector for each
/// time point, from the computed state probabilities of the components.
/// </summary>
internal sealed class StateSamplingExperiment : TimePointExperiment
{
    // Both arrays are indexed by time point and component.
    private readonly StateProbabilities[][] probabilities;
    private readonly ComponentStateSampler[][] samplers;

    public StateSamplingExperiment(
        TimePointTotalsLayout layout, Measure[] measures, StateProbabilities[][] probabilities)
        : base(layout, measures)
    {
        this.probabilities = probabilities;
        var shared = new Dictionary<StateProbabilities, ComponentStateSampler>(ReferenceEqualityComparer.Instance);
        ComponentStateSampler SamplerOf(StateProbabilities ofComponent, int component) =>
            shared.TryGetValue(ofComponent, out var sampler)
                ? sampler
                : shared[ofComponent] = new ComponentStateSampler(layout, Query.TypeOf(component), ofComponent);
        samplers = Array.ConvertAll(probabilities, atTimePoint => atTimePoint.Select(SamplerOf).ToArray());
        StepsPerReplication = EstimateSteps();
    }

    public override double StepsPerReplication { get; }

    public override ReplicationRunner CreateRunner() => new StateSamplingRunner(Layout, samplers);

    protected override DetectionLimits DetectionLimitsAt(int timeIndex) => new(
        ObservationWeight: 1, Array.ConvertAll(samplers[timeIndex], sampler => sampler.TransitionFrequencies.Sum()));

    protected override StateProbabilities[] ComputedProbabilitiesAt(int timeIndex) => probabilities[timeIndex];

    // The first pilot replication also initialises every gate, so only the second one is counted.
    private double EstimateSteps()
    {
        var pilot = new StateSamplingRunner(Layout, [.. samplers.Take(1)]);
        pilot.Run(new RandomStream(0, 0), default);
        var stepsBefore = pilot.Steps;
        pilot.Run(new RandomStream(0, 1), default);
        return 1 + (double)(OverheadSteps + pilot.Steps - stepsBefore) * Query.When.Count;
    }

    private sealed class StateSamplingRunner : ReplicationRunner
    {
        private readonly ComponentStateSampler[][] samplers;
        private readonly ComponentPosition[] positions;
        private readonly ObservationRecorder recorder;
        private int timeIndex;

        public StateSamplingRunner(TimePointTotalsLayout layout, ComponentStateSampler[][] samplers)
        {
            this.samplers = samplers;
            positions = new ComponentPosition[layout.Components.Length];
            recorder = new ObservationRecorder(layout, samplers.Length)
            {
                TransitionFrequency = (component, pair) => samplers[timeIndex][component].TransitionFrequencies[pair],
            };
        }

        public long Steps => recorder.Evaluator.Steps;

        public override void Run(RandomStream random, CancellationToken cancellation)
        {
            recorder.StartReplication(ref random);
            for (timeIndex = 0; timeIndex < samplers.Length && !cancellation.IsCancellationRequested; timeIndex++)
            {
                for (var component = 0; component < positions.Length; component++)
                {
                    positions[component] = samplers[timeIndex][component].Sample(ref random);
                }

                recorder.SelectTimePoint(timeIndex);
                recorder.Observe(positions, weight: 1);
            }
        }

        public override void Collect(double[] groupSums) => recorder.MoveTotalsTo(groupSums);
    }
}
