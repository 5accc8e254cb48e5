using System.Runtime.CompilerServices;
using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// For every slot, how much E[cost(φ)] rises as the variable steps up to this value from the one below; 0 for its lowest. Costs are given
/// as such steps too. An importance may be far smaller than the expectations of which it is the difference, so three things guard its
/// digits: differences are taken node by node, each module counts its costs from its median value, and expectations carry 32 digits.
/// </summary>
internal sealed class IncrementPass<T>(SystemMdd system, MemoryLease memory) : BottomUpPass<T>(system.FirstSlot, system.RootVariable, memory)
    where T : unmanaged, ISimdVector<T>
{
    // A difference below this share of its terms is rounding: the two nodes agree on this cost.
    private const double Noise = 1e-28;

    private readonly DoubleDouble[] below = memory.Allocate<DoubleDouble>(system.Modules.Max(module => module.Mdd.NodeCount));

    public override void Run(TopDownPass<T> down)
    {
        for (var i = system.Modules.Length - 1; i >= 0; i--)
        {
            var (inputs, diagram, values) = system.Modules[i];
            CountFromMedian(SlotsOf(system.ComponentCount + i), down.ProbabilitiesOf(system.ComponentCount + i),
                below.AsSpan(diagram.FirstTerminal, values.Length));
            for (var layer = inputs.Length - 1; layer >= 0; layer--)
            {
                Layer(diagram.Edges(layer), diagram.FirstNode[layer], down.ProbabilitiesOf(inputs[layer]), down.NodeProbabilities[i], SlotsOf(inputs[layer]));
            }
        }
    }

    // The likely values then cost nothing, and expectations are as small as the unlikely side: Q where h is near 1, and h where Q is.
    private static void CountFromMedian(ReadOnlySpan<T> steps, ReadOnlySpan<T> law, Span<DoubleDouble> costs)
    {
        var (half, lower) = (T.Broadcast(0.5), default(T));
        Span<T> downward = law.Length <= 64 ? stackalloc T[law.Length] : new T[law.Length];
        costs[0] = default;
        for (var value = 1; value < law.Length; value++)
        {
            lower += law[value - 1];
            var upward = T.WhereLarger(lower, half, steps[value]);
            (costs[value], downward[value]) = (costs[value - 1].Plus(upward), upward - steps[value]);
        }

        var fall = default(DoubleDouble);
        for (var value = law.Length - 1; value > 0; value--)
        {
            fall = fall.Plus(downward[value]);
            costs[value - 1] = new(costs[value - 1].High + fall.High, costs[value - 1].Low + fall.Low);
        }
    }

    private void Layer(ReadOnlySpan<int> edges, int node, ReadOnlySpan<T> weights, T[] reach, Span<T> steps)
    {
        // The weights miss 1 by a rounding error, which a skipping edge would not share.
        var total = new DoubleDouble(T.Broadcast(-1), default);
        foreach (var weight in weights)
        {
            total = total.Plus(weight);
        }

        var (surplus, noise, values) = (total.High + total.Low, T.Broadcast(Noise), below);
        steps.Clear();
        for (var edge = 0; edge < edges.Length; node++)
        {
            var (previous, here) = (values[edges[edge++]], reach[node]);
            var sum = previous.Times(weights[0]);
            for (var value = 1; value < weights.Length; value++)
            {
                var child = values[edges[edge++]];
                var step = child.High - previous.High + (child.Low - previous.Low);
                steps[value] += here * T.WhereLarger(step, child.High * noise, step);
                var term = child.Times(weights[value]);
                sum = new DoubleDouble(sum.High, sum.Low + term.Low).Plus(term.High);
                previous = child;
            }

            values[node] = new DoubleDouble(sum.High, default).Plus(sum.Low - surplus * sum.High);
        }
    }

    /// <summary>The unevaluated sum High + Low (Dekker's double-double), by Knuth's exact sum and an exact product.</summary>
    private readonly record struct DoubleDouble(T High, T Low)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public DoubleDouble Plus(T term)
        {
            var sum = High + term;
            var taken = sum - High;
            return new(sum, Low + (High - (sum - taken) + (term - taken)));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public DoubleDouble Times(T factor)
        {
            var product = High * factor;
            return new(product, T.MultiplySubtract(High, factor, product) + Low * factor);
        }
    }
}
