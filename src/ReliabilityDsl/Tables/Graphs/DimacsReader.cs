using System.Globalization;

namespace ReliabilityDsl.Tables;

/// <summary>
/// Reads a DIMACS maximum-flow problem: the line <c>p max NODES ARCS</c>, and then <c>a FROM TO CAPACITY</c> for each
/// arc. Comments start with <c>c</c>. The lines <c>n ID s</c> and <c>n ID t</c> are ignored, because the model names
/// its own source and sink.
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

    public static EdgeList Read(string file, string text)
    {
        var edges = new EdgeList(file);
        (long Nodes, long Arcs, int Line)? problem = null;
        using var lines = new StringReader(text);
        for (var number = 1; lines.ReadLine() is { } line; number++)
        {
            switch (line.Split((char[]?)null, MaxFields, StringSplitOptions.RemoveEmptyEntries))
            {
                case [] or [['c' or 'C' or '#', ..], ..] or ["n" or "N", _, "s" or "t" or "S" or "T"]:
                    break;
                case ["p" or "P", "max" or "MAX", var nodes, var arcs]
                    when problem is null && ParseCount(nodes) is { } nodeCount && ParseCount(arcs) is { } arcCount:
                    problem = (nodeCount, arcCount, number);
                    TableLimits.Check(file, arcCount, TableLimits.MaxRows, "edges");
                    break;
                case ["a" or "A", var source, var target, var capacity] when problem is { Nodes: var maxNode }:
                    var edge = edges.AddEdge(number);
                    edges.SetAttribute(edge, EdgeList.Source, ReadNode(edges, number, source, maxNode));
                    edges.SetAttribute(edge, EdgeList.Target, ReadNode(edges, number, target, maxNode));
                    edges.SetAttribute(edge, "capacity", TableCell.FromText(capacity));
                    break;
                default:
                    var expected = problem is null ? $"'{ProblemLine}'" : "'a FROM TO CAPACITY', 'n ID s' or 'n ID t'";
                    throw edges.CreateError(
                        number, $"a DIMACS max-flow file needs {expected} here, not {TableCell.FromText(line).Quoted}");
            }
        }

        var declared = problem ?? throw new ModelException($"{file} has no line '{ProblemLine}'");
        if (declared.Arcs != edges.Count)
        {
            throw edges.CreateError(
                declared.Line,
                $"this line declares {declared.Arcs} arcs, but the file has {edges.Count}; the file may be incomplete");
        }

        return edges;
    }

    private static long? ParseCount(string text) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var count) ? count : null;

    // The format numbers nodes from 1, but some generators start at 0, so both are accepted.
    private static TableCell ReadNode(EdgeList edges, int line, string id, long nodeCount)
    {
        var cell = TableCell.FromText(id);
        return ParseCount(id) <= nodeCount
            ? cell
            : throw edges.CreateError(line, $"{cell.Quoted} is not one of the {nodeCount} declared nodes");
    }
}
