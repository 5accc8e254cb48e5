namespace ReliabilityDsl.Engine.Simulation.Evaluation;

/// <summary>Many short lists, end to end in one array, so that neighbours share cache lines. Immutable.</summary>
internal readonly struct FlatJaggedArray<T>
{
    private readonly T[] items;
    private readonly int[] starts;

    /// <param name="lists">Null stands for an empty one.</param>
    public FlatJaggedArray(IEnumerable<IEnumerable<T>?> lists)
    {
        List<T> all = [];
        List<int> ends = [0];
        foreach (var list in lists)
        {
            all.AddRange(list ?? []);
            ends.Add(all.Count);
        }

        (items, starts) = ([.. all], [.. ends]);
    }

    public ReadOnlySpan<T> this[int list] => new(items, starts[list], starts[list + 1] - starts[list]);
}
