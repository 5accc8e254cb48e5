using ReliabilityDsl.Engine.Diagnostics;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>
/// Collects the edges of a graph file, and converts them to a table. Each edge is a row, also if it is a loop or is
/// parallel to another edge.
/// </summary>
internal sealed class EdgeList(string file)
{
    public const string Source = "source";
    public const string Target = "target";

    /// <summary>The source and the target are always the first two columns.</summary>
    private const int EndpointColumnCount = 2;

    // The columns, each with the cell for an edge that does not have the attribute.
    private readonly OrderedDictionary<string, TableCell> defaults =
        new() { [Source] = MissingAttribute(Source), [Target] = MissingAttribute(Target) };

    private readonly List<(int Line, List<(int Column, TableCell Cell)> Attributes)> edges = [];
    private readonly HashSet<string> nodes = [];
    private string? firstDuplicateNode;

    public int Count => edges.Count;

    public ModelException CreateError(int line, string cause) => new($"{file}, line {line}: {cause}");

    public void AddNode(string id)
    {
        if (!nodes.Add(ToNodeKey(id)))
        {
            firstDuplicateNode ??= id;
        }
    }

    /// <summary>Adds an edge with no attributes, and returns its index.</summary>
    public int AddEdge(int line)
    {
        TableLimits.Check(file, edges.Count + 1, TableLimits.MaxRows, "edges");
        edges.Add((line, []));
        return edges.Count - 1;
    }

    public void SetAttribute(int edge, string attribute, TableCell cell) =>
        edges[edge].Attributes.Add((GetOrAddColumn(attribute), cell));

    public void SetDefault(string attribute, TableCell cell) => defaults.SetAt(GetOrAddColumn(attribute), cell);

    /// <summary>Returns the index of the column for an attribute.</summary>
    public int GetOrAddColumn(string attribute)
    {
        if (!defaults.TryGetValue(attribute, out _, out var column))
        {
            column = defaults.Count;
            TableLimits.Check(file, column + 1, TableLimits.MaxColumns, "edge attributes");
            defaults.Add(attribute, MissingAttribute(attribute));
        }

        return column;
    }

    public Table ToTable(ColumnUse[] uses)
    {
        if (edges.Count == 0)
        {
            throw new ModelException($"{file} has no edges");
        }

        // The columns after the last one that the model uses are not stored.
        var header = new TableHeader([.. defaults.Keys.Select(TableCell.NormalizeSpaces)], uses);
        var width = Math.Max(EndpointColumnCount, header.UsedColumns.LastOrDefault() + 1);
        TableLimits.Check(file, (long)edges.Count * width, TableLimits.MaxCells, "cells");
        var defaultCells = defaults.Values.Take(width).ToArray();
        var rows = edges.ConvertAll(edge => new TableRow(edge.Line, CreateCells(edge.Attributes, defaultCells)));
        var warnings = TableDiagnostics.CreateBag();
        CheckNodes(rows, warnings);

        // Graph formats use a decimal point, so their numbers are read as in a comma-separated file.
        var separators = new DecimalSeparatorResolver(header, rows, ',', warnings);
        return new Table(file, header, rows, uses, warnings, column => new(rows, column, separators, null))
        {
            IsEdgeList = true,
        };
    }

    private static TableCell MissingAttribute(string attribute) => new($"this edge has no {attribute}", CellKind.Error);

    private static string ToNodeKey(string id) => IndexKeys.normalize(TableCell.NormalizeSpaces(id));

    private static TableCell[] CreateCells(List<(int Column, TableCell Cell)> attributes, TableCell[] defaultCells)
    {
        var cells = defaultCells[..];
        var isSet = new bool[cells.Length];
        foreach (var (column, cell) in attributes.Where(attribute => attribute.Column < cells.Length))
        {
            var conflicts = isSet[column] && cells[column] != cell;
            cells[column] = conflicts ? new("this edge has several values for this attribute", CellKind.Error) : cell;
            isSet[column] = true;
        }

        return cells;
    }

    private void CheckNodes(List<TableRow> rows, DiagnosticBag warnings)
    {
        if (firstDuplicateNode is not null)
        {
            var id = TableCell.FromText(firstDuplicateNode).Quoted;
            warnings.AddTableWarning($"several nodes have the id {id}, so they are treated as one node");
        }

        // A file that declares no nodes at all defines them by its edges.
        foreach (var row in nodes.Count == 0 ? [] : rows)
        {
            foreach (var node in row.Cells.AsSpan(0, EndpointColumnCount))
            {
                if (!node.IsMissing && !nodes.Contains(ToNodeKey(node.Text)))
                {
                    warnings.AddTableWarning(
                        $"the edge in line {row.Number} ends at {node.Quoted}, but no node has that id");
                    return;
                }
            }
        }
    }
}
