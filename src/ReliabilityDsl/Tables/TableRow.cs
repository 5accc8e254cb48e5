namespace ReliabilityDsl.Tables;

/// <summary>One row of a sheet, or one edge of a graph.</summary>
/// <param name="Number">The row number that a spreadsheet program shows, or the line number of an edge.</param>
/// <param name="Cells">The cells. Any further cells count as empty.</param>
internal sealed record TableRow(int Number, TableCell[] Cells)
{
    public bool IsHidden { get; init; }

    /// <summary>The number of cells that are not empty.</summary>
    public int FilledCount => Cells.Count(cell => !cell.IsEmpty);

    /// <summary>The index of the first cell that is not empty, or −1.</summary>
    public int FirstFilledIndex => Array.FindIndex(Cells, cell => !cell.IsEmpty);

    public TableCell FirstFilledCell => this[FirstFilledIndex];

    /// <summary>Whether it starts with # or //. A name such as #1 and an error such as #N/A do not count.</summary>
    public bool IsComment =>
        FirstFilledCell is { Text: ['#'] or ['#', not (>= '0' and <= '9'), ..] or ['/', '/', ..], IsError: false };

    public TableCell this[int column] => (uint)column < Cells.Length ? Cells[column] : TableCell.Empty;
}
