using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// The probability of reaching each node, and so the law of each module. It only adds and multiplies: small values keep their digits.
/// </summary>
internal sealed class TopDownPass<T>(SystemMdd system, MemoryLease memory)
    where T : unmanaged, ISimdVector<T>
{
    /// <summary>For each slot, its probability. The caller fills in those of the components.</summary>
    public T[] SlotProbabilities { get; } = memory.Allocate<T>(system.FirstSlot[^1]);

    /// <summary>For each module and node, the probability that the inputs lead there.</summary>
    public T[][] NodeProbabilities { get; } = Array.ConvertAll(system.Modules, module => memory.Allocate<T>(module.Mdd.NodeCount));

    public Span<T> ProbabilitiesOf(int variable) => SlotProbabilities.AsSpan(system.FirstSlot[variable]..system.FirstSlot[variable + 1]);

    public void Run()
    {
        for (var i = 0; i < NodeProbabilities.Length; i++)
        {
            var ((inputs, diagram, _), reach) = (system.Modules[i], NodeProbabilities[i]);
            Array.Clear(reach);
            reach[Mdd.Root] = T.Broadcast(1);
            for (var layer = 0; layer < inputs.Length; layer++)
            {
                Spread(diagram.Edges(layer), ProbabilitiesOf(inputs[layer]), reach, diagram.FirstNode[layer]);
            }

            // An edge that skips a layer counts its weights as 1, so rounding must not pile up in their sum.
            var law = ProbabilitiesOf(system.ComponentCount + i);
            var total = default(T);
            foreach (var probability in reach.AsSpan(diagram.FirstTerminal))
            {
                total += probability;
            }

            for (var value = 0; value < law.Length; value++)
            {
                law[value] = reach[diagram.FirstTerminal + value] / total;
            }
        }
    }

    private static void Spread(ReadOnlySpan<int> edges, ReadOnlySpan<T> weights, T[] reach, int node)
    {
        for (var edge = 0; edge < edges.Length; node++)
        {
            var here = reach[node] = T.WhereLarger(reach[node], T.Broadcast(EngineLimits.UnderflowThreshold), reach[node]);
            foreach (var weight in weights)
            {
                reach[edges[edge++]] += here * weight;
            }
        }
    }
}
