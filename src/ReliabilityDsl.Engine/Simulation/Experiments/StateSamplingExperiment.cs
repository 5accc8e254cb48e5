using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Simulation.Estimation;
using ReliabilityDsl.Engine.Simulation.Paths;

namespace ReliabilityDsl.Engine.Simulation.Experiments;

/// <summary>Independent draws of the states from the components' computed laws. A run is one draw for each moment.</summary>
internal sealed class StateSamplingExperiment : TimePointExperiment
{
    private readonly StateProbabilities[][] occupancies;
    private readonly Urn[][] urns;

    /// <param name="layout">What to record.</param>
    /// <param name="measures">The measures.</param>
    /// <param name="occupancies">By moment and component.</param>
    public StateSamplingExperiment(TimePointTotalsLayout layout, Measure[] measures, StateProbabilities[][] occupancies)
        : base(layout, measures)
    {
        this.occupancies = occupancies;
        var known = new Dictionary<StateProbabilities, Urn>(ReferenceEqualityComparer.Instance);
        urns = Array.ConvertAll(occupancies, moment => moment
            .Select((law, component) =>
                known.TryGetValue(law, out var urn) ? urn : known[law] = new Urn(layout, Scope.TypeOf(component), law))
            .ToArray());
        var pilot = new SampleRunner(layout, urns[..Math.Min(urns.Length, 1)]);
        pilot.Run(new RandomStream(0, 0), default);
        var before = pilot.Work;
        pilot.Run(new RandomStream(0, 1), default);
        StepsPerReplication = 1 + (10.0 + pilot.Work - before) * Moments;
    }

    public override double StepsPerReplication { get; }

    public override ReplicationRunner CreateRunner() => new SampleRunner(Layout, urns);

    protected override DetectionLimits ResolutionAt(int moment) => new(1, Array.ConvertAll(urns[moment], urn => urn.Frequencies.Sum()));

    protected override StateProbabilities[] KnownAt(int moment) => occupancies[moment];

    private sealed class Urn
    {
        private readonly ComponentPosition[] positions;
        private readonly double[] nextSums;
        private readonly (int[] States, double[] Sums)[] previous;

        public Urn(TimePointTotalsLayout layout, ComponentType kind, StateProbabilities law)
        {
            WeightedTransition[] states = [.. law.Probability.Select((chance, state) => new WeightedTransition(state, state, chance))];
            var next = Array.FindAll(layout.NeedsNext ? law.NextState : states, move => move.Weight > 0);
            nextSums = CumulativeSums.Compute(Array.ConvertAll(next, move => move.Weight));
            var byState = law.PreviousState.Where(move => layout.NeedsPrevious && move.Weight > 0).ToLookup(move => move.From);
            previous = [.. Enumerable.Range(0, kind.States.Length).Select(state => (
                byState[state].Select(move => move.To).DefaultIfEmpty(state).ToArray(),
                CumulativeSums.Compute(byState[state].Select(move => move.Weight))))];
            positions =
                Array.ConvertAll(next, move => new ComponentPosition(move.From, move.To, previous[move.From].States is [var only] ? only : -1));
            var byPair = law.TransitionFrequencies.ToLookup(move => (move.From, move.To), move => move.Weight);
            Frequencies = Array.ConvertAll(kind.StatePairs, jump => byPair[jump].Sum());
        }

        /// <summary>By place in <see cref="ComponentType.StatePairs"/>.</summary>
        public double[] Frequencies { get; }

        // No measure asks for next and previous together, so they are drawn as if independent.
        public ComponentPosition Draw(ref RandomStream random)
        {
            var position = positions[random.Choose(nextSums)];
            return position.Previous >= 0
                ? position
                : position with { Previous = previous[position.State].States[random.Choose(previous[position.State].Sums)] };
        }
    }

    private sealed class SampleRunner : ReplicationRunner
    {
        private readonly Urn[][] urns;
        private readonly int width;
        private readonly ObservationRecorder recorder;
        private readonly ComponentPosition[] positions;
        private int moment;

        public SampleRunner(TimePointTotalsLayout layout, Urn[][] urns)
        {
            (this.urns, width, positions) = (urns, layout.TotalCount, new ComponentPosition[layout.Blocks.Length]);
            recorder = new ObservationRecorder(layout, urns.Length) { Frequency = (component, jump) => urns[moment][component].Frequencies[jump] };
        }

        public long Work => recorder.Evaluator.Steps;

        public override void Run(RandomStream random, CancellationToken cancellation)
        {
            for (moment = 0; moment < urns.Length && !cancellation.IsCancellationRequested; moment++)
            {
                for (var component = 0; component < positions.Length; component++)
                {
                    positions[component] = urns[moment][component].Draw(ref random);
                }

                recorder.Origin = moment * width;
                recorder.Observe(positions, 1);
            }
        }

        public override void Collect(double[] group) => recorder.MoveTo(group);
    }
}
