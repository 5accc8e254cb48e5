using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// E[cost(φ) | the variable has this value], for every slot. It never subtracts, so a cost that is 0 or more keeps all its digits.
/// </summary>
internal sealed class ConditionalExpectationPass<T>(SystemMdd system, MemoryLease memory) : BottomUpPass<T>(system.FirstSlot, system.RootVariable, memory)
    where T : unmanaged, ISimdVector<T>
{
    private readonly T[] below = memory.Allocate<T>(system.Modules.Max(module => module.Mdd.NodeCount));

    public override void Run(TopDownPass<T> down)
    {
        var overall = default(T);
        for (var i = system.Modules.Length - 1; i >= 0; i--)
        {
            var (inputs, diagram, _) = system.Modules[i];
            SlotsOf(system.ComponentCount + i).CopyTo(below.AsSpan(diagram.FirstTerminal));
            var bypass = new Bypass(inputs.Length);
            for (var layer = inputs.Length - 1; layer >= 0; layer--)
            {
                Layer(diagram, layer, down.ProbabilitiesOf(inputs[layer]), down.NodeProbabilities[i], SlotsOf(inputs[layer]), bypass);
            }

            bypass.Add(diagram.LayerOf[Mdd.Root], below[Mdd.Root]);
            bypass.Leave(-1);
            for (var layer = 0; layer < inputs.Length; layer++)
            {
                var past = bypass.Past(layer);
                foreach (ref var slot in SlotsOf(inputs[layer]))
                {
                    slot += past;
                }
            }

            overall = i == system.Modules.Length - 1 ? below[Mdd.Root] : overall;
        }

        for (var component = 0; component < system.ComponentCount; component++)
        {
            if (!system.IsInput[component])
            {
                SlotsOf(component).Fill(overall);
            }
        }
    }

    private void Layer(Mdd diagram, int layer, ReadOnlySpan<T> weights, T[] reach, Span<T> slots, Bypass bypass)
    {
        var edges = diagram.Edges(layer);
        var layerOf = diagram.LayerOf;
        slots.Clear();
        for (int node = diagram.FirstNode[layer], edge = 0; edge < edges.Length; node++)
        {
            below[node] = Expectation(edges, edge, weights, below);
            for (var value = 0; value < weights.Length; value++, edge++)
            {
                var through = reach[node] * below[edges[edge]];
                slots[value] += through;
                bypass.Add(layerOf[edges[edge]], through * weights[value]);
            }
        }

        bypass.Leave(layer);
    }

    /// <summary>
    /// For each layer, the expectation carried by the edges that skip it. Each edge adds to a range of layers; a segment tree does that
    /// without the subtraction that a running sum would need.
    /// </summary>
    private sealed class Bypass(int layers)
    {
        private readonly T[] tree = new T[2 * layers], arriving = new T[layers + 1];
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

        /// <summary>Books the edges added since the last call as leaving this layer.</summary>
        public void Leave(int layer)
        {
            foreach (var target in targets)
            {
                for (int low = layers + layer + 1, high = layers + target; low < high; (low, high) = (low / 2, high / 2))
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

                (arriving[target], isTarget[target]) = (default, false);
            }

            targets.Clear();
        }

        public T Past(int layer)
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
