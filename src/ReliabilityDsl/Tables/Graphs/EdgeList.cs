using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>The edges of a graph file, in its order. Parallel edges and loops are rows like any other.</summary>
internal sealed class EdgeList(string file)
{
    public const string Source = "source", Target = "target";

    private readonly OrderedDictionary<string, Cell> defaults = new() { [Source] = Lacking(Source), [Target] = Lacking(Target) };
    private readonly List<(int Line, List<(int Column, Cell Cell)> Attributes)> edges = [];
    private readonly HashSet<string> nodes = [];
    private readonly Remarks remarks = new(file);
    private string? repeatedNode;

    public int Count => edges.Count;

    public ModelException Fault(int line, string cause) => new($"{file}, line {line}: {cause}");

    public void AddNode(string id)
    {
        repeatedNode ??= nodes.Contains(Key(id)) ? id : null;
        nodes.Add(Key(id));
    }

    /// <summary>Starts an edge, and returns its place.</summary>
    public int AddEdge(int line)
    {
        TableLimits.Require(file, edges.Count + 1, TableLimits.Rows, "edges");
        edges.Add((line, []));
        return edges.Count - 1;
    }

    public void Set(int edge, string attribute, Cell cell) => edges[edge].Attributes.Add((Declare(attribute), cell));

    /// <summary>Makes sure of a column, and returns its place.</summary>
    public int Declare(string attribute, Cell? byDefault = null)
    {
        if (!defaults.TryGetValue(attribute, out _, out var column))
        {
            TableLimits.Require(file, (column = defaults.Count) + 1, TableLimits.Columns, "attributes of edges");
            defaults.Add(attribute, Lacking(attribute));
        }

        if (byDefault is { } cell)
        {
            defaults.SetAt(column, cell);
        }

        return column;
    }

    public Table ToTable(ColumnUse[] uses)
    {
        if (edges.Count == 0)
        {
            throw new ModelException($"{file} has no edges");
        }

        var header = new Header([.. defaults.Keys.Select(Cell.Tidy)], uses);
        var blank = defaults.Values.Take(Math.Max(2, header.All.LastOrDefault() + 1)).ToArray();
        TableLimits.Require(file, (long)edges.Count * blank.Length, TableLimits.Cells, "cells");
        var rows = edges.ConvertAll(edge => new Row(edge.Line, Cells(edge.Attributes, blank)));
        RemarkOnNodes(rows);

        // These formats write numbers with a point, as a file with commas between its cells does.
        var marks = new DecimalMarks(header, rows, ',', remarks);
        return new Table(file, header, rows, uses, remarks, column => new NumberColumn(rows, column, marks, null)) { RowNoun = "line" };
    }

    private static Cell Lacking(string attribute) => new($"this edge has no {attribute}", CellKind.Fault);

    private static string Key(string id) => Language.IndexKeys.normalize(Cell.Tidy(id));

    private static Cell[] Cells(List<(int Column, Cell Cell)> attributes, Cell[] blank)
    {
        var (cells, isSet) = (blank[..], new bool[blank.Length]);
        foreach (var (column, cell) in attributes.Where(attribute => attribute.Column < blank.Length))
        {
            cells[column] = isSet[column] && cells[column] != cell ? new("this edge has several values of it", CellKind.Fault) : cell;
            isSet[column] = true;
        }

        return cells;
    }

    private void RemarkOnNodes(List<Row> rows)
    {
        if (repeatedNode is not null)
        {
            remarks.Add($"several nodes have the id {Cell.Of(repeatedNode).Quoted}, and count as one");
        }

        var ends = rows.SelectMany(row => new[] { (row.Number, Node: row[0]), (row.Number, Node: row[1]) });
        var (line, node) = ends.FirstOrDefault(end => nodes.Count > 0 && !end.Node.IsMissing && !nodes.Contains(Key(end.Node.Text)));
        if (line > 0)
        {
            remarks.Add($"the edge in line {line} ends at {node.Quoted}, which is the id of no node");
        }
    }
}
