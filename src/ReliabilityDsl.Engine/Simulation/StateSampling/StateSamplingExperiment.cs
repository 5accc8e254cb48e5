using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.SamplePaths;
using ReliabilityDsl.Engine.Statistics;
using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Engine.Simulation.StateSampling;

/// <summary>
/// Estimates measures by state sampling (non-sequential Monte Carlo). A replication samples one state vector for each
/// time point, from the computed state probabilities of the components.
/// </summary>
internal sealed class StateSamplingExperiment : TimePointExperiment
{
    public const string CostlyLevelNote =
        "importance sampling of the rarest levels would exceed its limit on work, so their values may be bounds; the "
        + "limit is higher with --relative-precision, and with fewer levels or times";

    public StateSamplingExperiment(
        TimePointTotalsLayout layout, Measure[] measures, StateProbabilities[][] probabilities)
        : base(layout, measures)
    {
        Probabilities = probabilities;
        var shared = new Dictionary<StateProbabilities, ComponentStateSampler>(ReferenceEqualityComparer.Instance);
        ComponentStateSampler SamplerOf(StateProbabilities ofComponent, int component) =>
            shared.TryGetValue(ofComponent, out var sampler)
                ? sampler
                : shared[ofComponent] = new ComponentStateSampler(layout, Query.TypeOf(component), ofComponent);
        Samplers = Array.ConvertAll(probabilities, atTimePoint => atTimePoint.Select(SamplerOf).ToArray());
        Limits = Array.ConvertAll(Samplers, atTimePoint => new DetectionLimits(
            ObservationWeight: 1, Array.ConvertAll(atTimePoint, sampler => sampler.TransitionFrequencies.Sum())));
        StepsPerReplication = EstimateSteps();
    }

    /// <summary>The state probabilities, by time point and component.</summary>
    public StateProbabilities[][] Probabilities { get; }

    /// <summary>The samplers, by time point and component.</summary>
    public ComponentStateSampler[][] Samplers { get; }

    /// <summary>The detection limits of each time point.</summary>
    public DetectionLimits[] Limits { get; }

    /// <summary>For each time point, the level that importance sampling gave up because of its cost, or null.</summary>
    public int?[] CostlyLevels { get; set; } = [];

    public override double StepsPerReplication { get; }

    public override ReplicationRunner CreateRunner() => new StateSamplingRunner(Layout, Samplers);

    public override IEnumerable<string> CreateNotes(double[][] sums)
    {
        double CountFailures(int time, int level) => sums.Sum(group => group
            .Skip(time * Layout.TotalCount + TimePointTotalsLayout.HistogramOffset)
            .Take(Layout.BinOfLevel(level))
            .Sum());
        var isNeeded = CostlyLevels.Index()
            .Any(each => each.Item is { } level && CountFailures(each.Index, level) < Jackknife.MinObservations);
        return isNeeded ? [CostlyLevelNote] : [];
    }

    protected override DetectionLimits DetectionLimitsAt(int timeIndex) => Limits[timeIndex];

    protected override StateProbabilities[] ComputedProbabilitiesAt(int timeIndex) => Probabilities[timeIndex];

    // The first pilot replication also initialises every gate, so only the second one is counted.
    private double EstimateSteps()
    {
        var pilot = new StateSamplingRunner(Layout, [.. Samplers.Take(1)]);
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
