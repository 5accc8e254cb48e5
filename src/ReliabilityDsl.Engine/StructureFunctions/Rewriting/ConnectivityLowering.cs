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
        (edges, edgeWorks) = DegreeTwoPaths.Shorten(factory, edges, edgeWorks);
        var order = OrderLinks(edges, budget);
        return factory.Connected(
            new ConnectivityGraph(graph.VertexCount, Array.ConvertAll(order, i => edges.Links[i]), edges.Terminals),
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
        var paths = DegreeTwoPaths.Find(graph, canJoin: _ => true);
        VertexLink[] shortcuts =
            [.. paths.Select(x => x.Links is [var only] ? graph.Links[only] : new(LinkKind.TwoWay, x.From, x.To))];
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
        foreach (var (from, to, path) in order.Select(index => paths[index]))
        {
            links.AddRange(Preference(from) >= Preference(to) ? path : Enumerable.Reverse(path));
            isEntered[from] = isEntered[to] = true;
            remainingPaths[from]--;
            remainingPaths[to]--;
        }

        return [.. links];
    }
}
