namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// Takes a cost of φ back to every component. In each module it finds the expectation below each node, from the bottom up, and from that
/// the costs for the module's inputs; a module among these is then treated in the same way.
/// </summary>
internal abstract class UpwardPass<T>(int[] firstSlot, int root, Allowance memory)
    where T : unmanaged, ILanes<T>
{
    /// <summary>The caller fills in the slots of φ, and reads those of the components.</summary>
    public T[] Slots { get; } = memory.Array<T>(firstSlot[^1]);

    public Span<T> Costs => SlotsOf(root);

    public abstract void Run(DownwardPass<T> down);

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
