namespace ReliabilityDsl.Engine.Measures;

/// <summary>A range of consecutive rows in a <see cref="ResultTable"/>.</summary>
internal sealed record RowRange(ResultTable Table, int Start, int Count)
{
    /// <summary>The indices of the rows in the table.</summary>
    public IEnumerable<int> Indices => Enumerable.Range(Start, Count);
}
