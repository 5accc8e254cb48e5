using System.Globalization;

namespace ReliabilityDsl.Tables;

/// <summary>
/// Reads a DIMACS maximum-flow problem: <c>p max NODES ARCS</c>, then a line <c>a FROM TO CAPACITY</c> for each arc. Comments start with
/// <c>c</c>. The lines <c>n ID s</c> and <c>n ID t</c> are passed over, since the model names its own source and sink.
/// </summary>
internal static class Dimacs
{
    private const string ProblemLine = "p max NODES ARCS";

    public static bool Opens(ReadOnlySpan<char> start)
    {
        foreach (var line in start.EnumerateLines())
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
        var (edges, line) = (new EdgeList(file), 0);
        (long Nodes, long Arcs, int Line)? problem = null;
        using var lines = new StringReader(text);
        while (lines.ReadLine() is { } written)
        {
            line++;
            switch (written.Split((char[]?)null, 5, StringSplitOptions.RemoveEmptyEntries))
            {
                case [] or [['c' or 'C' or '#', ..], ..] or ["n" or "N", _, "s" or "t" or "S" or "T"]:
                    break;
                case ["p" or "P", "max" or "MAX", var nodes, var arcs] when problem is null && Whole(nodes) >= 0 && Whole(arcs) >= 0:
                    problem = (Whole(nodes), Whole(arcs), line);
                    TableLimits.Require(file, Whole(arcs), TableLimits.Rows, "edges");
                    break;
                case ["a" or "A", var source, var target, var capacity] when problem is { Nodes: var count }:
                    var edge = edges.AddEdge(line);
                    edges.Set(edge, EdgeList.Source, Node(edges, line, source, count));
                    edges.Set(edge, EdgeList.Target, Node(edges, line, target, count));
                    edges.Set(edge, "capacity", Cell.Of(capacity));
                    break;
                default:
                    var wanted = problem is null ? $"'{ProblemLine}'" : "'a FROM TO CAPACITY', 'n ID s' or 'n ID t'";
                    throw edges.Fault(line, $"a DIMACS max-flow file needs {wanted} here, and not {Cell.Of(written).Quoted}");
            }
        }

        return problem is not { } promised ? throw new ModelException($"{file} has no line '{ProblemLine}'")
            : promised.Arcs == edges.Count ? edges
            : throw edges.Fault(promised.Line, $"it announces {promised.Arcs} arcs, but the file has {edges.Count}; is it cut short?");
    }

    private static long Whole(string text) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : -1;

    // The format counts from 1, but some generators start at 0.
    private static Cell Node(EdgeList edges, int line, string id, long count) => Whole(id) >= 0 && Whole(id) <= count
        ? Cell.Of(id)
        : throw edges.Fault(line, $"{Cell.Of(id).Quoted} is none of the {count} nodes that the file announces");
}
