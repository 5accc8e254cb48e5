namespace ReliabilityDsl.Engine.Numerics;

/// <summary>
/// An immutable list of short rows. The rows are stored one after another in one array (the compressed sparse row
/// layout), so that neighbouring rows share cache lines.
/// </summary>
internal readonly struct FlatJaggedArray<T>
{
    private readonly T[] items;
    private readonly int[] starts;

    /// <param name="rows">The rows. Null stands for an empty row.</param>
    public FlatJaggedArray(IEnumerable<IEnumerable<T>?> rows)
    {
        List<T> allItems = [];
        List<int> rowStarts = [0];
        foreach (var row in rows)
        {
            allItems.AddRange(row ?? []);
            rowStarts.Add(allItems.Count);
        }

        items = [.. allItems];
        starts = [.. rowStarts];
    }

    public ReadOnlySpan<T> this[int row] => new(items, starts[row], starts[row + 1] - starts[row]);
}
