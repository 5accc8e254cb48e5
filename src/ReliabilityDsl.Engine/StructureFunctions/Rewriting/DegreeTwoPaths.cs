namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>A path whose inner vertices have degree 2.</summary>
/// <param name="From">Its first vertex.</param>
/// <param name="To">Its last vertex.</param>
/// <param name="Links">The indices of its links, from the first vertex on.</param>
internal sealed record DegreeTwoPath(int From, int To, List<int> Links);

/// <summary>
/// Handles the vertices of degree 2 that a <see cref="ConnectivityReduction"/> leaves, because they are terminals.
/// The graph must be biconnected, and have no link of a node.
/// </summary>
internal static class DegreeTwoPaths
{
    // This many terminals always end paths. So no path is a cycle, and a graph with more than two terminals keeps more.
    private const int KeptTerminals = 3;

    /// <summary>Replaces each path of two-way links between two terminals by one link with three states.</summary>
    public static (ConnectivityGraph Graph, Gate[] Operands) Shorten(
        GateFactory factory, ConnectivityGraph graph, Gate[] works)
    {
        var terminals = graph.Terminals.ToHashSet();
        bool CanJoin(VertexLink link) =>
            link.Kind == LinkKind.TwoWay && terminals.Contains(link.From) && terminals.Contains(link.To);

        var links = new List<VertexLink>();
        var operands = new List<Gate>();
        foreach (var (from, to, path) in Find(graph, CanJoin))
        {
            // 2 if all links work, 1 if one has failed, and otherwise 0.
            Gate StateOfPath() => factory.Nary(
                GateKind.Max,
                factory.Nary(GateKind.Sum, [.. path.Select(link => works[link]), factory.Constant(2 - path.Count)]),
                factory.Constant(0));

            links.Add(path is [var only] ? graph.Links[only] : new(LinkKind.TwoWay, from, to) { IsPath = true });
            operands.Add(path.Count == 1 ? works[path[0]] : StateOfPath());
        }

        var ends = links.SelectMany(link => new[] { link.From, link.To }).ToHashSet();
        return (new(graph.VertexCount, [.. links], Array.FindAll(graph.Terminals, ends.Contains)), [.. operands]);
    }

    /// <summary>Divides the links into the longest paths.</summary>
    /// <param name="graph">The graph.</param>
    /// <param name="canJoin">Whether a link may be in a path with others.</param>
    public static List<DegreeTwoPath> Find(ConnectivityGraph graph, Func<VertexLink, bool> canJoin)
    {
        List<int>[] incidentLinks = [.. Enumerable.Range(0, graph.VertexCount).Select(_ => new List<int>())];
        foreach (var (index, link) in graph.Links.Index())
        {
            incidentLinks[link.From].Add(index);
            incidentLinks[link.To].Add(index);
        }

        int OtherEnd(int link, int vertex) => graph.Links[link].From + graph.Links[link].To - vertex;
        bool IsInner(int vertex) =>
            incidentLinks[vertex] is [var one, var other]
            && canJoin(graph.Links[one])
            && canJoin(graph.Links[other])
            && !graph.Terminals.Take(KeptTerminals).Contains(vertex);

        var paths = new List<DegreeTwoPath>();
        var isOnPath = new bool[graph.Links.Length];
        foreach (var start in Enumerable.Range(0, graph.VertexCount).Where(vertex => !IsInner(vertex)))
        {
            foreach (var first in incidentLinks[start].Where(link => !isOnPath[link]))
            {
                List<int> path = [first];
                var end = OtherEnd(first, start);
                for (; IsInner(end); end = OtherEnd(path[^1], end))
                {
                    path.Add(incidentLinks[end][0] + incidentLinks[end][1] - path[^1]);
                }

                isOnPath[path[^1]] = true;
                paths.Add(new DegreeTwoPath(start, end, path));
            }
        }

        return paths;
    }
}
