namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>
/// Prepares the result of a <see cref="ConnectivityReduction"/> for frontier-based search. Each connectivity gate that
/// it creates is biconnected, has its links in a good order, and has no vertex that can fail.
/// </summary>
internal static class ConnectivityLowering
{
    /// <summary>Returns a gate for the connectivity of a network.</summary>
    /// <param name="factory">Creates the gates.</param>
    /// <param name="graph">A graph without loops, whose root can reach every vertex. No terminal can fail.</param>
    /// <param name="works">For each link, a Boolean gate.</param>
    /// <param name="budget">The limits on the work.</param>
    public static Gate Run(GateFactory factory, ConnectivityGraph graph, Gate[] works, ResourceBudget budget)
    {
        // Both steps make the graph smaller, and may allow further reductions.
        budget.SpendSteps(works.Length);
        if (LinkContraction.Run(graph, works) is { } contracted)
        {
            return ConnectivityReduction.Run(factory, contracted.Graph, contracted.Works, budget);
        }

        var components = BiconnectedComponents.Find(graph);
        if (components[0].Links.Length < graph.Links.Length)
        {
            var gates = components.ConvertAll(component => ConnectivityReduction.Run(
                factory, component.Graph, Array.ConvertAll(component.Links, link => works[link]), budget));
            return factory.Nary(GateKind.Min, [.. gates]);
        }

        var (edges, edgeWorks) = MoveFailuresToEdges(factory, graph, works);
        var order = OrderLinks(edges, budget);
        return factory.Connected(
            new ConnectivityGraph(graph.VertexCount, Array.ConvertAll(order, i => edges.Links[i]), graph.Terminals),
            Array.ConvertAll(order, link => edgeWorks[link]));
    }

    // An edge works only if both its ends do. The edges at a vertex then share its gate.
    private static (ConnectivityGraph, Gate[]) MoveFailuresToEdges(
        GateFactory factory, ConnectivityGraph graph, Gate[] works)
    {
        var links = graph.Links.Zip(works, (link, gate) => (Link: link, Works: gate)).ToList();
        var atVertex = links.Where(x => x.Link.Kind == LinkKind.Node).ToLookup(x => x.Link.From, x => x.Works);
        links.RemoveAll(x => x.Link.Kind == LinkKind.Node);
        return (
            new ConnectivityGraph(graph.VertexCount, [.. links.Select(x => x.Link)], graph.Terminals),
            [.. from x in links
                select factory.Nary(GateKind.Min, [.. atVertex[x.Link.From], .. atVertex[x.Link.To], x.Works])]);
    }

    // A path through vertices of degree 2 widens the frontier about as much as one link, so it is ordered as one.
    private static int[] OrderLinks(ConnectivityGraph graph, ResourceBudget budget)
    {
        var paths = FindPaths(graph);
        VertexLink[] shortcuts = [.. paths.Select(path => path.Shortcut)];
        var order = LinkOrdering.FindForConnectivity(
            new ConnectivityGraph(graph.VertexCount, shortcuts, graph.Terminals).ToFlowGraph(), budget);
        var remainingPaths = new int[graph.VertexCount];
        foreach (var shortcut in shortcuts)
        {
            remainingPaths[shortcut.From]++;
            remainingPaths[shortcut.To]++;
        }

        // A path is best read from an end that is in the frontier, and that then leaves it.
        var isEntered = new bool[graph.VertexCount];
        int Preference(int vertex) => (isEntered[vertex] ? 1 : 0) + (remainingPaths[vertex] == 1 ? 1 : 0);

        var links = new List<int>();
        foreach (var ((_, from, to), path) in order.Select(index => paths[index]))
        {
            links.AddRange(Preference(from) >= Preference(to) ? path : Enumerable.Reverse(path));
            isEntered[from] = isEntered[to] = true;
            remainingPaths[from]--;
            remainingPaths[to]--;
        }

        return [.. links];
    }

    // Returns the longest paths whose inner vertices have degree 2. Two terminals always end paths, so none is a cycle.
    private static List<(VertexLink Shortcut, List<int> Links)> FindPaths(ConnectivityGraph graph)
    {
        List<int>[] incidentLinks = [.. Enumerable.Range(0, graph.VertexCount).Select(_ => new List<int>())];
        foreach (var (index, link) in graph.Links.Index())
        {
            incidentLinks[link.From].Add(index);
            incidentLinks[link.To].Add(index);
        }

        int OtherEnd(int link, int vertex) => graph.Links[link].From + graph.Links[link].To - vertex;
        bool IsInner(int vertex) => incidentLinks[vertex].Count == 2 && !graph.Terminals.AsSpan(0, 2).Contains(vertex);

        var paths = new List<(VertexLink, List<int>)>();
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
                paths.Add((path.Count == 1 ? graph.Links[first] : new VertexLink(LinkKind.TwoWay, start, end), path));
            }
        }

        return paths;
    }
}
