namespace ReliabilityDsl.Tables;

/// <param name="Number">As a spreadsheet shows it; for an edge, its line.</param>
/// <param name="Cells">Any beyond these are empty.</param>
internal sealed record Row(int Number, Cell[] Cells)
{
    public bool IsHidden { get; init; }

    public int Filled => Cells.Count(cell => !cell.IsEmpty);

    /// <summary>The place of the first cell that is not empty, or −1.</summary>
    public int Lead => Array.FindIndex(Cells, cell => !cell.IsEmpty);

    public Cell this[int column] => (uint)column < Cells.Length ? Cells[column] : Cell.Empty;
}
