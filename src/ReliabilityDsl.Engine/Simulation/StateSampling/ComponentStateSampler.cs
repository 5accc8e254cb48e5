using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.SamplePaths;
using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Engine.Simulation.StateSampling;

/// <summary>Samples the state of a component at one time point, from its computed state probabilities.</summary>
internal sealed class ComponentStateSampler
{
    private const int NotSampled = -1;

    // The possible pairs of a state and its next state. The previous state is filled in if only one is possible.
    private readonly ComponentPosition[] positions;
    private readonly double[] weights, cumulativeProbabilities;

    // By state: its possible previous states, with cumulative weights.
    private readonly (int[] States, double[] Weights, double[] CumulativeWeights)[] predecessors;

    public ComponentStateSampler(TimePointTotalsLayout layout, ComponentType type, StateProbabilities probabilities)
    {
        var previous = probabilities.PreviousState
            .Where(pair => layout.NeedsPreviousState && pair.Weight > 0)
            .ToLookup(pair => pair.From);
        predecessors = [.. Enumerable.Range(0, type.States.Length).Select(state => (
            previous[state].Select(pair => pair.To).DefaultIfEmpty(state).ToArray(),
            previous[state].Select(pair => pair.Weight).DefaultIfEmpty(1).ToArray(),
            CumulativeSums.Compute(previous[state].Select(pair => pair.Weight))))];

        var pairs = layout.NeedsNextState
            ? probabilities.NextState
            : [.. probabilities.Probability.Select((weight, state) => new WeightedTransition(state, state, weight))];
        var possible = Array.FindAll(pairs, pair => pair.Weight > 0);
        weights = Array.ConvertAll(possible, pair => pair.Weight);
        cumulativeProbabilities = CumulativeSums.Compute(weights);
        positions = Array.ConvertAll(possible, pair => new ComponentPosition(
            pair.From, pair.To, predecessors[pair.From].States is [var only] ? only : NotSampled));

        var byPair = probabilities.TransitionFrequencies.ToLookup(each => (each.From, each.To), each => each.Weight);
        TransitionFrequencies = Array.ConvertAll(type.StatePairs, pair => byPair[pair].Sum());
    }

    /// <summary>The frequency of each of <see cref="ComponentType.StatePairs"/>.</summary>
    public double[] TransitionFrequencies { get; }

    /// <summary>Every position that <see cref="Sample"/> can give, with its probability.</summary>
    public (ComponentPosition Position, double Probability)[] AllPositions => field ??=
        [.. positions.SelectMany((position, index) =>
        {
            var (states, ofStates, _) = predecessors[position.State];
            var factor = weights[index] / cumulativeProbabilities[^1] / ofStates.Sum();
            return states.Zip(ofStates, (state, weight) => (position with { Previous = state }, factor * weight));
        })];

    // No measure uses the next and the previous state together, so they are sampled as if they were independent.
    public ComponentPosition Sample(ref RandomStream random)
    {
        var position = positions[random.Choose(cumulativeProbabilities)];
        if (position.Previous != NotSampled)
        {
            return position;
        }

        var (states, _, cumulativeWeights) = predecessors[position.State];
        return position with { Previous = states[random.Choose(cumulativeWeights)] };
    }
}
