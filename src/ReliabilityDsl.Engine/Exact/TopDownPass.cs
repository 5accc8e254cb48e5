using System.Runtime.InteropServices;
using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// Computes the probability of reaching each node, and so the distribution of each module. It only adds and
/// multiplies, so small values keep their relative precision.
/// </summary>
internal sealed class TopDownPass<T>(SystemMdd system, MemoryLease memory)
    where T : unmanaged, ISimdVector<T>
{
    private readonly Dictionary<int, SumPasses> sums = [];

    /// <summary>For each slot, its probability. The caller fills in those of the components.</summary>
    public T[] SlotProbabilities { get; } = memory.Allocate<T>(system.FirstSlot[^1]);

    /// <summary>For each module and node, the probability that the inputs lead there.</summary>
    public T[][] NodeProbabilities { get; } =
        Array.ConvertAll(system.Modules, module => memory.Allocate<T>(module.StoredNodeCount));

    public Span<T> ProbabilitiesOf(int variable) =>
        SlotProbabilities.AsSpan(system.FirstSlot[variable]..system.FirstSlot[variable + 1]);

    /// <summary>Returns the passes of a module that is an <see cref="ImplicitSum"/>, and null for any other.</summary>
    public SumPasses? SumPassesOf(int module) => system.Modules[module].Sum is null
        ? null
        : CollectionsMarshal.GetValueRefOrAddDefault(sums, module, out _) ??=
            new(system, module, T.Count, () => MemoryMarshal.Cast<T, double>(SlotProbabilities.AsSpan()), memory);

    public void Run()
    {
        for (var i = 0; i < NodeProbabilities.Length; i++)
        {
            if (SumPassesOf(i) is { } sum)
            {
                sum.ComputeDistribution();
                continue;
            }

            var (inputs, mdd, _) = system.Modules[i];
            var reached = NodeProbabilities[i];
            Array.Clear(reached);
            reached[Mdd.Root] = T.Broadcast(1);
            for (var layer = 0; layer < inputs.Length; layer++)
            {
                PropagateLayer(mdd.Edges(layer), ProbabilitiesOf(inputs[layer]), reached, mdd.FirstNode[layer]);
            }

            // An edge that skips a layer takes its probabilities to sum to 1, so rounding must not accumulate.
            var distribution = ProbabilitiesOf(system.ComponentCount + i);
            var total = default(T);
            foreach (var probability in reached.AsSpan(mdd.FirstTerminal))
            {
                total += probability;
            }

            for (var value = 0; value < distribution.Length; value++)
            {
                distribution[value] = reached[mdd.FirstTerminal + value] / total;
            }
        }
    }

    private static void PropagateLayer(ReadOnlySpan<int> edges, ReadOnlySpan<T> probabilities, T[] reached, int node)
    {
        for (var edge = 0; edge < edges.Length; node++)
        {
            var threshold = T.Broadcast(EngineLimits.UnderflowThreshold);
            var arrival = reached[node] = T.WhereLarger(reached[node], threshold, reached[node]);
            foreach (var probability in probabilities)
            {
                reached[edges[edge++]] += arrival * probability;
            }
        }
    }
}
