using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// Computes, for every slot, how much E[reward(φ)] increases when the variable moves up to this value from the next
/// lower one. Rewards are given as such increments too. An importance can be far smaller than the two expectations
/// that it is the difference of. Three things keep its precision: differences are taken node by node, each module
/// measures rewards from its median value, and expectations are held as double-double numbers, with 32 digits.
/// </summary>
internal sealed class IncrementPass<T>(SystemMdd system, MemoryLease memory)
    : BottomUpPass<T>(system.FirstSlot, system.RootVariable, memory)
    where T : unmanaged, ISimdVector<T>
{
    private const int MaxStackValues = 64;

    private readonly DoubleDouble<T>[] expectations =
        memory.Allocate<DoubleDouble<T>>(system.Modules.Max(module => module.StoredNodeCount));

    public override void Run(TopDownPass<T> topDown)
    {
        for (var i = system.Modules.Length - 1; i >= 0; i--)
        {
            if (topDown.SumPassesOf(i) is { } sum)
            {
                sum.ComputeIncrements(SlotLanes);
                continue;
            }

            var (inputs, mdd, values) = system.Modules[i];
            CountFromMedian(SlotsOf(system.ComponentCount + i), topDown.ProbabilitiesOf(system.ComponentCount + i),
                expectations.AsSpan(mdd.FirstTerminal, values.Length));
            for (var layer = inputs.Length - 1; layer >= 0; layer--)
            {
                EvaluateLayer(
                    mdd.Edges(layer),
                    mdd.FirstNode[layer],
                    topDown.ProbabilitiesOf(inputs[layer]),
                    topDown.NodeProbabilities[i],
                    SlotsOf(inputs[layer]));
            }
        }
    }

    // The likely values then have the reward 0, so an expectation is as small as the smaller of h and Q.
    private static void CountFromMedian(
        ReadOnlySpan<T> increments, ReadOnlySpan<T> distribution, Span<DoubleDouble<T>> rewards)
    {
        var half = T.Broadcast(0.5);
        var lower = default(T);
        Span<T> downward = distribution.Length <= MaxStackValues
            ? stackalloc T[distribution.Length]
            : new T[distribution.Length];
        rewards[0] = default;
        for (var value = 1; value < distribution.Length; value++)
        {
            lower += distribution[value - 1];
            var upward = T.WhereLarger(lower, half, increments[value]);
            rewards[value] = rewards[value - 1].Plus(upward);
            downward[value] = upward - increments[value];
        }

        var fall = default(DoubleDouble<T>);
        for (var value = distribution.Length - 1; value > 0; value--)
        {
            fall = fall.Plus(downward[value]);
            rewards[value - 1] = new(rewards[value - 1].High + fall.High, rewards[value - 1].Low + fall.Low);
        }
    }

    private void EvaluateLayer(
        ReadOnlySpan<int> edges, int node, ReadOnlySpan<T> probabilities, T[] reached, Span<T> increments)
    {
        // The sum of the probabilities misses 1 by a rounding error. An edge that skips the layer has no such error.
        var total = new DoubleDouble<T>(T.Broadcast(-1), default);
        foreach (var probability in probabilities)
        {
            total = total.Plus(probability);
        }

        var surplus = total.High + total.Low;
        var values = expectations;
        increments.Clear();
        for (var edge = 0; edge < edges.Length; node++)
        {
            var previous = values[edges[edge++]];
            var arrival = reached[node];
            var sum = previous.Times(probabilities[0]);
            for (var value = 1; value < probabilities.Length; value++)
            {
                var child = values[edges[edge++]];
                increments[value] += arrival * child.Minus(previous);
                var term = child.Times(probabilities[value]);
                sum = new DoubleDouble<T>(sum.High, sum.Low + term.Low).Plus(term.High);
                previous = child;
            }

            values[node] = new DoubleDouble<T>(sum.High, default).Plus(sum.Low - surplus * sum.High);
        }
    }
}
