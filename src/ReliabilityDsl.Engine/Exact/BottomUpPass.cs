namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// Takes a cost of φ back to every component. In each module it finds the expectation below each node, from the bottom up, and from that
/// the costs for the module's inputs; a module among these is then treated in the same way.
/// </summary>
internal abstract class BottomUpPass<T>(int[] firstSlot, int root, MemoryLease memory)
    where T : unmanaged, ISimdVector<T>
{
    /// <summary>The caller fills in the slots of φ, and reads those of the components.</summary>
    public T[] Slots { get; } = memory.Allocate<T>(firstSlot[^1]);

    public Span<T> Rewards => SlotsOf(root);

    public abstract void Run(TopDownPass<T> down);

    protected Span<T> SlotsOf(int variable) => Slots.AsSpan(firstSlot[variable]..firstSlot[variable + 1]);

    /// <summary>The mean of the children's values, for the node whose edges start here.</summary>
    protected static T Expectation(ReadOnlySpan<int> edges, int first, ReadOnlySpan<T> weights, T[] values)
    {
        var sum = default(T);
        foreach (var weight in weights)
        {
            sum += weight * values[edges[first++]];
        }

        return sum;
    }
}
