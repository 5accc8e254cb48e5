using System.Globalization;
using ReliabilityDsl.Engine.Diagnostics;

namespace ReliabilityDsl.Tables;

/// <summary>
/// Reads a DIMACS maximum-flow problem: the line <c>p max NODES ARCS</c>, and then <c>a FROM TO CAPACITY</c> for each
/// arc. Comments start with <c>c</c>. The lines <c>n ID s</c> and <c>n ID t</c> mark the source and the sink in the
/// table of nodes. The model names its own.
/// </summary>
internal static class DimacsReader
{
    private const string ProblemLine = "p max NODES ARCS";

    /// <summary>One more than a valid line has, so that a longer line is noticed.</summary>
    private const int MaxFields = 5;

    /// <summary>Returns whether the first line that is not a comment is the problem line.</summary>
    public static bool Recognizes(ReadOnlySpan<char> text)
    {
        foreach (var line in text.EnumerateLines())
        {
            if (line.Trim() is not ([] or ['c'] or ['c', ' ' or '\t', ..]))
            {
                return line.TrimStart().StartsWith("p max ");
            }
        }

        return false;
    }

    public static GraphFile Read(string file, string text, DiagnosticBag warnings, bool needsNodes)
    {
        var graph = new GraphFile(file, warnings) { IsDirected = true };
        var terminals = new HashSet<(long? Id, string Role)>();
        var firstId = 1;
        (long Nodes, long Arcs, int Line)? problem = null;
        using var lines = new StringReader(text);
        for (var number = 1; lines.ReadLine() is { } line; number++)
        {
            switch (line.Split((char[]?)null, MaxFields, StringSplitOptions.RemoveEmptyEntries))
            {
                case [] or [['c' or 'C' or '#', ..], ..]:
                    break;
                case ["n" or "N", var id, ("s" or "t" or "S" or "T") and var role]:
                    terminals.Add((ParseCount(id), role.ToUpperInvariant()));
                    break;
                case ["p" or "P", "max" or "MAX", var nodes, var arcs]
                    when problem is null && ParseCount(nodes) is { } nodeCount && ParseCount(arcs) is { } arcCount:
                    problem = (nodeCount, arcCount, number);
                    TableLimits.Check(file, arcCount, TableLimits.MaxRows, "edges");
                    break;
                case ["a" or "A", var source, var target, var capacity] when problem is { Nodes: var maxNode }:
                    var edge = graph.AddEdge(number);
                    graph.Edges.SetAttribute(edge, GraphFile.Source, ReadNode(graph, number, source, maxNode));
                    graph.Edges.SetAttribute(edge, GraphFile.Target, ReadNode(graph, number, target, maxNode));
                    graph.Edges.SetAttribute(edge, "capacity", TableCell.FromText(capacity));
                    firstId = ParseCount(source) == 0 || ParseCount(target) == 0 ? 0 : firstId;
                    break;
                default:
                    var expected = problem is null ? $"'{ProblemLine}'" : "'a FROM TO CAPACITY', 'n ID s' or 'n ID t'";
                    throw graph.CreateError(
                        number, $"a DIMACS max-flow file needs {expected} here, not {TableCell.FromText(line).Quoted}");
            }
        }

        var declared = problem ?? throw new ModelException($"{file} has no line '{ProblemLine}'");
        if (declared.Arcs != graph.Edges.Count)
        {
            throw graph.CreateError(
                declared.Line,
                $"this line declares {declared.Arcs} arcs, but the file has {graph.Edges.Count}; "
                + "the file may be incomplete");
        }

        TableLimits.Check(file, needsNodes ? declared.Nodes : 0, TableLimits.MaxRows, "nodes");
        foreach (var id in Enumerable.Range(firstId, needsNodes ? (int)declared.Nodes : 0))
        {
            var node = graph.Nodes.Add(declared.Line);
            graph.Nodes.SetAttribute(node, GraphFile.Id, TableCell.FromText(id.ToString(CultureInfo.InvariantCulture)));
            graph.Nodes.SetAttribute(node, "is_source", GraphFile.ToCell(terminals.Contains((id, "S"))));
            graph.Nodes.SetAttribute(node, "is_sink", GraphFile.ToCell(terminals.Contains((id, "T"))));
        }

        return graph;
    }

    private static long? ParseCount(string text) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var count) ? count : null;

    // The format numbers nodes from 1, but some generators start at 0, so both are accepted.
    private static TableCell ReadNode(GraphFile graph, int line, string id, long nodeCount)
    {
        var cell = TableCell.FromText(id);
        return ParseCount(id) <= nodeCount
            ? cell
            : throw graph.CreateError(line, $"{cell.Quoted} is not one of the {nodeCount} declared nodes");
    }
}
