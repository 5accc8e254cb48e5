using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// Computes E[reward(φ) | the variable has this value] for every slot. It never subtracts, so a reward that is not
/// negative keeps its relative precision.
/// </summary>
internal sealed class ConditionalExpectationPass<T>(SystemMdd system, MemoryLease memory)
    : BottomUpPass<T>(system.FirstSlot, system.RootVariable, memory)
    where T : unmanaged, ISimdVector<T>
{
    private readonly T[] expectations = memory.Allocate<T>(system.Modules.Max(module => module.StoredNodeCount));

    public override void Run(TopDownPass<T> topDown)
    {
        for (var i = system.Modules.Length - 1; i >= 0; i--)
        {
            if (topDown.SumPassesOf(i) is { } sum)
            {
                sum.ComputeExpectations(SlotLanes);
                continue;
            }

            var (inputs, mdd, _) = system.Modules[i];
            SlotsOf(system.ComponentCount + i).CopyTo(expectations.AsSpan(mdd.FirstTerminal));
            var skipped = new SkippedLayers(inputs.Length);
            for (var layer = inputs.Length - 1; layer >= 0; layer--)
            {
                var probabilities = topDown.ProbabilitiesOf(inputs[layer]);
                EvaluateLayer(mdd, layer, probabilities, topDown.NodeProbabilities[i], SlotsOf(inputs[layer]), skipped);
            }

            skipped.Add(mdd.LayerOf[Mdd.Root], expectations[Mdd.Root]);
            skipped.FinishLayer(-1);
            for (var layer = 0; layer < inputs.Length; layer++)
            {
                var past = skipped.SumAt(layer);
                foreach (ref var slot in SlotsOf(inputs[layer]))
                {
                    slot += past;
                }
            }
        }

        var overall = default(T);
        var distribution = topDown.ProbabilitiesOf(system.RootVariable);
        var rewards = Rewards;
        for (var rank = 0; rank < distribution.Length; rank++)
        {
            overall += distribution[rank] * rewards[rank];
        }

        for (var component = 0; component < system.ComponentCount; component++)
        {
            if (!system.IsInput[component])
            {
                SlotsOf(component).Fill(overall);
            }
        }
    }

    private void EvaluateLayer(
        Mdd mdd, int layer, ReadOnlySpan<T> probabilities, T[] reached, Span<T> slots, SkippedLayers skipped)
    {
        var edges = mdd.Edges(layer);
        var layerOf = mdd.LayerOf;
        slots.Clear();
        for (int node = mdd.FirstNode[layer], edge = 0; edge < edges.Length; node++)
        {
            expectations[node] = Expectation(edges, edge, probabilities, expectations);
            for (var value = 0; value < probabilities.Length; value++, edge++)
            {
                var through = reached[node] * expectations[edges[edge]];
                slots[value] += through;
                skipped.Add(layerOf[edges[edge]], through * probabilities[value]);
            }
        }

        skipped.FinishLayer(layer);
    }

    /// <summary>
    /// For each layer, the expectation carried by the edges that skip it. Each edge adds to a range of layers.
    /// A segment tree does that without the subtraction that a running sum would need.
    /// </summary>
    private sealed class SkippedLayers(int layers)
    {
        private readonly T[] tree = new T[2 * layers];
        private readonly T[] arriving = new T[layers + 1];
        private readonly bool[] isTarget = new bool[layers + 1];
        private readonly List<int> targets = [];

        public void Add(int target, T amount)
        {
            arriving[target] += amount;
            if (!isTarget[target])
            {
                isTarget[target] = true;
                targets.Add(target);
            }
        }

        /// <summary>Records the edges added since the last call as leaving this layer.</summary>
        public void FinishLayer(int layer)
        {
            foreach (var target in targets)
            {
                for (int low = layers + layer + 1, high = layers + target; low < high; low /= 2, high /= 2)
                {
                    if (low % 2 == 1)
                    {
                        tree[low++] += arriving[target];
                    }

                    if (high % 2 == 1)
                    {
                        tree[--high] += arriving[target];
                    }
                }

                arriving[target] = default;
                isTarget[target] = false;
            }

            targets.Clear();
        }

        public T SumAt(int layer)
        {
            var sum = default(T);
            for (var node = layers + layer; node > 0; node /= 2)
            {
                sum += tree[node];
            }

            return sum;
        }
    }
}
