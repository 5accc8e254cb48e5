namespace ReliabilityDsl.Tables;

/// <summary>The nodes or the edges of a graph file, with their attributes. Each attribute is a column.</summary>
/// <param name="file">The name of the file, for messages.</param>
/// <param name="noun">"node" or "edge".</param>
internal sealed class GraphElementList(string file, string noun)
{
    // The columns, each with the cell for an element that does not have the attribute.
    private readonly OrderedDictionary<string, TableCell> defaults = [];
    private readonly List<(int Line, List<(int Column, TableCell Cell)> Attributes)> elements = [];

    public int Count => elements.Count;

    public IEnumerable<string> Columns => defaults.Keys;

    /// <summary>Adds an element with no attributes, and returns its index.</summary>
    public int Add(int line)
    {
        TableLimits.Check(file, elements.Count + 1, TableLimits.MaxRows, noun + "s");
        elements.Add((line, []));
        return elements.Count - 1;
    }

    public int GetLine(int element) => elements[element].Line;

    public void SetAttribute(int element, string attribute, TableCell cell) =>
        elements[element].Attributes.Add((GetOrAddColumn(attribute), cell));

    public void SetDefault(string attribute, TableCell cell) => defaults.SetAt(GetOrAddColumn(attribute), cell);

    /// <summary>Returns the index of the column for an attribute.</summary>
    public int GetOrAddColumn(string attribute)
    {
        if (!defaults.TryGetValue(attribute, out _, out var column))
        {
            column = defaults.Count;
            TableLimits.Check(file, column + 1, TableLimits.MaxColumns, $"{noun} attributes");
            defaults.Add(attribute, new($"this {noun} has no {attribute}", CellKind.Absent));
        }

        return column;
    }

    /// <summary>Returns the index of a column, or −1. An exact match is preferred to one in another case.</summary>
    public int FindColumn(string attribute) => defaults.IndexOf(attribute) is >= 0 and var exact
        ? exact
        : defaults.Keys.ToList().FindIndex(name => name.Equals(attribute, StringComparison.OrdinalIgnoreCase));

    /// <summary>Returns one cell. It is empty if the column is −1.</summary>
    public TableCell GetCell(int element, int column)
    {
        TableCell? found = null;
        foreach (var attribute in elements[element].Attributes)
        {
            if (attribute.Column == column)
            {
                if (found is not null && found != attribute.Cell)
                {
                    return new($"this {noun} has several values for this attribute", CellKind.Error);
                }

                found = attribute.Cell;
            }
        }

        return found ?? (column < 0 ? TableCell.Empty : defaults.GetAt(column).Value);
    }

    /// <summary>Creates one row for each element. Only the given columns, in increasing order, are filled.</summary>
    public List<TableRow> CreateRows(int[] columns)
    {
        var width = columns.LastOrDefault() + 1;
        TableLimits.Check(file, (long)Count * width, TableLimits.MaxCells, "cells");
        var rows = new List<TableRow>(Count);
        for (var element = 0; element < Count; element++)
        {
            var cells = new TableCell[width];
            Array.Fill(cells, TableCell.Empty);
            foreach (var column in columns)
            {
                cells[column] = GetCell(element, column);
            }

            rows.Add(new TableRow(GetLine(element), cells));
        }

        return rows;
    }
}
