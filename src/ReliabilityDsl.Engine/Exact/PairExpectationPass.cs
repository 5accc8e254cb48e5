using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// E[cost(φ with the variable at one value, φ with it at the other)], for every pair slot. Equal values of φ cost nothing.
/// </summary>
internal sealed class PairExpectationPass<T>(SystemMdd system, SystemProductMdd walk, MemoryLease memory)
    : BottomUpPass<T>(walk.FirstSlot, system.RootVariable, memory)
    where T : unmanaged, ISimdVector<T>
{
    private readonly T[] below = memory.Allocate<T>(walk.Modules.Max(module => module.PairCount));

    public override void Run(TopDownPass<T> down)
    {
        for (var i = system.Modules.Length - 1; i >= 0; i--)
        {
            var ((inputs, diagram, _), pairs) = (system.Modules[i], walk.Modules[i]);
            var costs = SlotsOf(system.ComponentCount + i);
            for (var terminal = 0; terminal < costs.Length; terminal++)
            {
                below[pairs.Terminals[terminal].Pair] = costs[terminal];
            }

            for (var layer = inputs.Length - 1; layer >= 0; layer--)
            {
                var weights = down.ProbabilitiesOf(inputs[layer]);
                var (numbers, children) = (pairs.Pairs[layer], pairs.Children[layer]);
                for (var pair = 0; pair < numbers.Length; pair++)
                {
                    below[numbers[pair]] = Expectation(children, pair * weights.Length, weights, below);
                }

                var reach = down.NodeProbabilities[i].AsSpan(diagram.FirstNode[layer]..diagram.FirstNode[layer + 1]);
                var slots = SlotsOf(inputs[layer]);
                for (var asked = 0; asked < slots.Length; asked++)
                {
                    slots[asked] = Expectation(pairs.StartPairs[layer], asked * reach.Length, reach, below);
                }
            }
        }
    }
}
