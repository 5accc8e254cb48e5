using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// Computes E[reward(φ with the variable at one value, φ with it at the other)] for the slot of every pair of values.
/// The reward is 0 where the two values of φ are equal.
/// </summary>
internal sealed class PairExpectationPass<T>(SystemMdd system, SystemProductMdd product, MemoryLease memory)
    : BottomUpPass<T>(product.FirstSlot, system.RootVariable, memory)
    where T : unmanaged, ISimdVector<T>
{
    private readonly T[] expectations = memory.Allocate<T>(product.Modules.Max(module => module?.PairCount ?? 0));

    public override void Run(TopDownPass<T> topDown)
    {
        for (var i = system.Modules.Length - 1; i >= 0; i--)
        {
            if (product.SumPairs.TryGetValue(i, out var sumPairs))
            {
                topDown.SumPassesOf(i)!.ComputePairs(SlotLanes, product, sumPairs);
                continue;
            }

            var (inputs, mdd, _) = system.Modules[i];
            var pairs = product.Modules[i];
            var rewards = SlotsOf(system.ComponentCount + i);
            for (var terminal = 0; terminal < rewards.Length; terminal++)
            {
                expectations[pairs.Terminals[terminal].Pair] = rewards[terminal];
            }

            for (var layer = inputs.Length - 1; layer >= 0; layer--)
            {
                var probabilities = topDown.ProbabilitiesOf(inputs[layer]);
                var numbers = pairs.Pairs[layer];
                var children = pairs.Children[layer];
                for (var pair = 0; pair < numbers.Length; pair++)
                {
                    expectations[numbers[pair]] =
                        Expectation(children, pair * probabilities.Length, probabilities, expectations);
                }

                var reached = topDown.NodeProbabilities[i].AsSpan(mdd.FirstNode[layer]..mdd.FirstNode[layer + 1]);
                var slots = SlotsOf(inputs[layer]);
                for (var asked = 0; asked < slots.Length; asked++)
                {
                    slots[asked] = Expectation(pairs.StartPairs[layer], asked * reached.Length, reached, expectations);
                }
            }
        }
    }
}
