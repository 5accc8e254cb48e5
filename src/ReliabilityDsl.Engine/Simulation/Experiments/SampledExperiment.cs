using ReliabilityDsl.Engine.Dynamics;
using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Simulation.Estimation;
using ReliabilityDsl.Engine.Simulation.Paths;

namespace ReliabilityDsl.Engine.Simulation.Experiments;

/// <summary>Independent draws of the states from the components' computed laws. A run is one draw for each moment.</summary>
internal sealed class SampledExperiment : MomentExperiment
{
    private readonly Occupancy[][] occupancies;
    private readonly Urn[][] urns;

    /// <param name="layout">What to record.</param>
    /// <param name="measures">The measures.</param>
    /// <param name="occupancies">By moment and component.</param>
    public SampledExperiment(Layout layout, Measure[] measures, Occupancy[][] occupancies)
        : base(layout, measures)
    {
        this.occupancies = occupancies;
        var known = new Dictionary<Occupancy, Urn>(ReferenceEqualityComparer.Instance);
        urns = Array.ConvertAll(occupancies, moment => moment
            .Select((law, component) =>
                known.TryGetValue(law, out var urn) ? urn : known[law] = new Urn(layout, Scope.KindOf(component), law))
            .ToArray());
        var pilot = new SampleRunner(layout, urns[..Math.Min(urns.Length, 1)]);
        pilot.Run(new RandomStream(0, 0), default);
        var before = pilot.Work;
        pilot.Run(new RandomStream(0, 1), default);
        Steps = 1 + (10.0 + pilot.Work - before) * Moments;
    }

    public override double Steps { get; }

    public override Runner NewRunner() => new SampleRunner(Layout, urns);

    protected override Resolution ResolutionAt(int moment) => new(1, Array.ConvertAll(urns[moment], urn => urn.Frequencies.Sum()));

    protected override Occupancy[] KnownAt(int moment) => occupancies[moment];

    private sealed class Urn
    {
        private readonly Position[] positions;
        private readonly double[] nextSums;
        private readonly (int[] States, double[] Sums)[] previous;

        public Urn(Layout layout, ComponentKind kind, Occupancy law)
        {
            Move[] states = [.. law.Probability.Select((chance, state) => new Move(state, state, chance))];
            var next = Array.FindAll(layout.NeedsNext ? law.Next : states, move => move.Weight > 0);
            nextSums = Running.Sums(Array.ConvertAll(next, move => move.Weight));
            var byState = law.Previous.Where(move => layout.NeedsPrevious && move.Weight > 0).ToLookup(move => move.From);
            previous = [.. Enumerable.Range(0, kind.States.Length).Select(state => (
                byState[state].Select(move => move.To).DefaultIfEmpty(state).ToArray(),
                Running.Sums(byState[state].Select(move => move.Weight))))];
            positions =
                Array.ConvertAll(next, move => new Position(move.From, move.To, previous[move.From].States is [var only] ? only : -1));
            var byPair = law.Jumps.ToLookup(move => (move.From, move.To), move => move.Weight);
            Frequencies = Array.ConvertAll(kind.Jumps, jump => byPair[jump].Sum());
        }

        /// <summary>By place in <see cref="ComponentKind.Jumps"/>.</summary>
        public double[] Frequencies { get; }

        // No measure asks for next and previous together, so they are drawn as if independent.
        public Position Draw(ref RandomStream random)
        {
            var position = positions[random.Choose(nextSums)];
            return position.Previous >= 0
                ? position
                : position with { Previous = previous[position.State].States[random.Choose(previous[position.State].Sums)] };
        }
    }

    private sealed class SampleRunner : Runner
    {
        private readonly Urn[][] urns;
        private readonly int width;
        private readonly Recorder recorder;
        private readonly Position[] positions;
        private int moment;

        public SampleRunner(Layout layout, Urn[][] urns)
        {
            (this.urns, width, positions) = (urns, layout.Width, new Position[layout.Blocks.Length]);
            recorder = new Recorder(layout, urns.Length) { Frequency = (component, jump) => urns[moment][component].Frequencies[jump] };
        }

        public long Work => recorder.Evaluator.Work;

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
