using System.Runtime.InteropServices;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// Propagates a reward, which is a function of φ, back to every component. In each module it computes the expected
/// reward of each node, from the terminals up. That gives the rewards of the module's inputs. An input that is a
/// module is then processed in the same way.
/// </summary>
internal abstract class BottomUpPass<T>(int[] firstSlot, int root, MemoryLease memory)
    where T : unmanaged, ISimdVector<T>
{
    /// <summary>The caller fills in the slots of φ, and reads those of the components.</summary>
    public T[] Slots { get; } = memory.Allocate<T>(firstSlot[^1]);

    public Span<T> Rewards => SlotsOf(root);

    /// <summary>The slots, with their SIMD lanes side by side.</summary>
    protected Span<double> SlotLanes => MemoryMarshal.Cast<T, double>(Slots.AsSpan());

    public abstract void Run(TopDownPass<T> topDown);

    protected Span<T> SlotsOf(int variable) => Slots.AsSpan(firstSlot[variable]..firstSlot[variable + 1]);

    /// <summary>The mean of the children's values, for the node whose edges start at this index.</summary>
    protected static T Expectation(ReadOnlySpan<int> edges, int first, ReadOnlySpan<T> probabilities, T[] values)
    {
        var sum = default(T);
        foreach (var probability in probabilities)
        {
            sum += probability * values[edges[first++]];
        }

        return sum;
    }
}
